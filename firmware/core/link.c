#include "tarsus/link.h"

#include <string.h>

enum { CONTACT = 1, HOLDING = 2, OUT_OF_REACH = 4 };       // the flags of a state
enum { KNOWN = 1, ON = 2, OVERLOADED = 4, RUN_AWAY = 8 };  // and those of each of its joints

_Static_assert(sizeof(float) == 4, "the link carries IEEE 754 singles");

// Reading past the end gives zeros, and spoils `is_spent`.
typedef struct {
  const tarsus_frame *frame;
  size_t at;
} reader;

static uint32_t take(reader *from, size_t size) {
  uint32_t value = 0;
  for (size_t i = 0; i < size; i++, from->at++) {
    if (from->at < from->frame->size) value |= (uint32_t)from->frame->payload[from->at] << 8 * i;
  }
  return value;
}

static float take_float(reader *from) {
  const uint32_t bits = take(from, 4);
  float value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

static void take_floats(reader *from, float *values, size_t count) {
  for (size_t i = 0; i < count; i++) values[i] = take_float(from);
}

static bool is_spent(const reader *from) { return from->at == from->frame->size; }

static uint8_t *put(uint8_t *to, uint32_t value, size_t size) {
  for (size_t i = 0; i < size; i++) *to++ = (uint8_t)(value >> 8 * i);
  return to;
}

static uint8_t *put_float(uint8_t *to, float value) {
  uint32_t bits;
  memcpy(&bits, &value, sizeof bits);
  return put(to, bits, 4);
}

static void take_joint(reader *from, tarsus_joint_settings *joint) {
  joint->output = (uint8_t)take(from, 1);
  float *const fields[] = {&joint->offset,     &joint->scale,        &joint->lower,
                           &joint->upper,      &joint->max_speed,    &joint->pulse_min,
                           &joint->pulse_max,  &joint->pulse_travel, &joint->stiffness,
                           &joint->damping,    &joint->free_speed,   &joint->stall_current,
                           &joint->max_current};
  for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) *fields[i] = take_float(from);
}

static bool on_settings(tarsus_link *link, reader *from) {
  const uint32_t crc = tarsus_crc32(from->frame->payload, from->frame->size);
  if (link->controller->settings.joint_count > 0 && crc == link->settings_crc) return true;
  if (take(from, 1) != TARSUS_LINK_VERSION) return false;
  tarsus_joint_settings joints[TARSUS_LINK_JOINTS];
  tarsus_settings settings = {.joints = joints};
  settings.drive = (uint8_t)take(from, 1);
  settings.joint_count = (uint8_t)take(from, 1);
  settings.protocol = (uint8_t)take(from, 1);
  settings.baud = take(from, 4);
  if (settings.joint_count > TARSUS_LINK_JOINTS) return false;
  for (unsigned i = 0; i < settings.joint_count; i++) take_joint(from, &joints[i]);
  if (!is_spent(from) || !tarsus_controller_configure(link->controller, &settings)) return false;
  link->settings_crc = crc;
  link->geometry_crc = 0;
  link->has_leg = link->is_out_of_reach = false;
  return true;
}

// An empty one takes the geometry away.
static bool on_geometry(tarsus_link *link, reader *from) {
  const bool has_leg = !is_spent(from);
  if (has_leg) {
    tarsus_leg leg;
    take_floats(from, leg.hip, 3);
    for (int i = 0; i < 3; i++) take_floats(from, leg.axes[i], 3);
    float *const fields[] = {&leg.offset,    &leg.shoulder[0], &leg.shoulder[1], &leg.femur,
                             &leg.tibia,     &leg.femur_zero,  &leg.bend_zero,   &leg.knee_sense,
                             &leg.bend_side, &leg.hip_side};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) *fields[i] = take_float(from);
    for (int i = 0; i < 3; i++) take_floats(from, leg.limits[i], 2);
    if (!is_spent(from) || !tarsus_leg_is_valid(&leg) ||
        link->controller->settings.joint_count != 3) {
      return false;
    }
    link->leg = leg;
  }
  link->has_leg = has_leg;
  link->geometry_crc = tarsus_crc32(from->frame->payload, from->frame->size);
  return true;
}

static bool on_enable(tarsus_link *link, reader *from) {
  const uint32_t mask = take(from, 1);
  float angles[TARSUS_MAX_JOINTS];
  take_floats(from, angles, link->controller->settings.joint_count);
  return is_spent(from) && tarsus_controller_enable(link->controller, mask, angles);
}

static bool on_relax(tarsus_link *link, reader *from) {
  const uint32_t mask = take(from, 1);
  if (!is_spent(from)) return false;
  tarsus_controller_relax(link->controller, mask);
  return true;
}

// Both kinds of target end with how to get there.
static bool move(tarsus_link *link, reader *from, uint32_t mask, const float *angles) {
  const float seconds = (float)take(from, 2) / 1000;
  const uint32_t arrival = take(from, 1);
  return is_spent(from) && arrival <= TARSUS_STOP &&
         tarsus_controller_move(link->controller, mask, angles, seconds, (tarsus_arrival)arrival);
}

static bool on_joints(tarsus_link *link, reader *from) {
  const uint32_t mask = take(from, 1);
  float angles[TARSUS_MAX_JOINTS];
  take_floats(from, angles, link->controller->settings.joint_count);
  if (!move(link, from, mask, angles)) return false;
  link->is_out_of_reach = false;
  return true;
}

static bool on_foot(tarsus_link *link, reader *from) {
  if (!link->has_leg) return false;
  float foot[3], angles[3];
  take_floats(from, foot, 3);
  const tarsus_reach reach = tarsus_leg_inverse(&link->leg, foot, angles);
  if (reach == TARSUS_REFUSED || !move(link, from, 7, angles)) return false;
  link->is_out_of_reach = reach == TARSUS_NEAREST;
  for (int i = 0; i < 3; i++) {  // the calibration may be narrower than the URDF
    const tarsus_joint_settings *wiring = &link->controller->settings.joints[i];
    if (angles[i] < wiring->lower || angles[i] > wiring->upper) link->is_out_of_reach = true;
  }
  return true;
}

static size_t tell_state(const tarsus_link *link, uint8_t *reply) {
  const tarsus_controller *controller = link->controller;
  uint8_t payload[10 + 13 * TARSUS_LINK_JOINTS];
  uint8_t *to = put(payload, TARSUS_LINK_VERSION, 1);
  to = put(to, link->settings_crc ^ link->geometry_crc, 4);
  to = put(to, link->parser.dropped, 2);
  to = put(to, link->refused, 2);
  *to++ = (uint8_t)(CONTACT * (controller->contacts & 1) | HOLDING * controller->is_holding |
                    OUT_OF_REACH * link->is_out_of_reach);
  for (unsigned i = 0; i < controller->settings.joint_count && i < TARSUS_LINK_JOINTS; i++) {
    const tarsus_joint *joint = &controller->joints[i];
    *to++ = (uint8_t)(KNOWN * joint->is_known | ON * joint->is_on |
                      OVERLOADED * joint->is_overloaded | RUN_AWAY * joint->has_run_away);
    to = put_float(put_float(put_float(to, joint->position), joint->velocity), joint->current);
  }
  const tarsus_frame state = {link->address, TARSUS_FRAME_STATE, payload, (size_t)(to - payload)};
  return tarsus_frame_encode(&state, reply);
}

static bool obey(tarsus_link *link, const tarsus_frame *frame) {
  reader from = {frame, 0};
  switch (frame->kind) {
    case TARSUS_FRAME_SETTINGS:
      return on_settings(link, &from);
    case TARSUS_FRAME_GEOMETRY:
      return on_geometry(link, &from);
    case TARSUS_FRAME_ENABLE:
      return on_enable(link, &from);
    case TARSUS_FRAME_RELAX:
      return on_relax(link, &from);
    case TARSUS_FRAME_JOINTS:
      return on_joints(link, &from);
    case TARSUS_FRAME_FOOT:
      return on_foot(link, &from);
    default:
      return frame->kind == TARSUS_FRAME_STATE;  // its own reply, if the line echoes
  }
}

void tarsus_link_init(tarsus_link *link, tarsus_controller *controller, uint8_t address) {
  *link = (tarsus_link){.controller = controller, .address = address};
}

size_t tarsus_link_receive(tarsus_link *link, uint8_t byte, uint8_t reply[TARSUS_MAX_FRAME]) {
  tarsus_frame frame;
  if (!tarsus_parser_feed(&link->parser, byte, &frame) || frame.address != link->address) return 0;
  if (frame.kind == TARSUS_FRAME_ASK && frame.size == 0) return tell_state(link, reply);
  if (!obey(link, &frame)) link->refused++;
  return 0;
}

#include "body.h"

#include <math.h>

#include "tarsus_robot.h"

_Static_assert(TARSUS_ROBOT_FORMAT == 1, "write tarsus_robot.h again, with `tarsus firmware`");

#define EVERY_JOINT UINT32_MAX
#define POWER_GAP_MS 300u
#define IDLE_AFTER_MS 2000u
#define SHOWN_MS 5000u
#define AT_REST 0.1f  // rad
#define LEAD 0.02f    // seconds that a joint gets to reach a target: four of the walker's commands

static bool is_powering_up(const tarsus_body *body) {
  return tarsus_robot.drive == TARSUS_PULSES && body->powered_groups <= TARSUS_LEG_COUNT;
}

void tarsus_body_power_up(tarsus_body *body, uint32_t now) {
  if (!is_powering_up(body) || now - body->powered_at < POWER_GAP_MS) return;
  uint32_t group = 0;
  for (unsigned i = 0; i < TARSUS_JOINT_COUNT; i++) {
    if (tarsus_leg_of[i] == body->powered_groups) group |= UINT32_C(1) << i;
  }
  tarsus_controller_enable(body->controller, group, tarsus_rest);
  body->powered_groups++;
  body->powered_at = body->commanded_at = now;
}

void tarsus_body_rest_if_idle(tarsus_body *body, uint32_t now) {
  if (is_powering_up(body) || now - body->commanded_at < IDLE_AFTER_MS) return;
  uint32_t powered = 0;
  for (unsigned i = 0; i < TARSUS_JOINT_COUNT; i++) {
    const tarsus_joint *joint = &body->controller->joints[i];
    if (!joint->is_on) continue;
    if (fabsf(joint->curve.position - tarsus_rest[i]) > AT_REST) return;
    powered |= UINT32_C(1) << i;
  }
  tarsus_controller_relax(body->controller, powered);
}

void tarsus_body_command(tarsus_body *body, const double *targets, size_t count, uint32_t now) {
  float wanted[TARSUS_JOINT_COUNT], present[TARSUS_JOINT_COUNT];
  bool is_good = count == TARSUS_JOINT_COUNT;
  for (unsigned i = 0; is_good && i < TARSUS_JOINT_COUNT; i++) {
    wanted[i] = (float)targets[i];
    present[i] = body->controller->joints[i].position;
    is_good = isfinite(wanted[i]);
  }
  if (!is_good) {
    body->has_refused = true;
    body->refused_at = now;
  } else if (!is_powering_up(body)) {
    tarsus_controller_enable(body->controller, EVERY_JOINT, present);
    tarsus_controller_move(body->controller, EVERY_JOINT, wanted, LEAD, TARSUS_PASS);
    body->commanded_at = now;
  }
}

// A hobby servo without pulses is taken to stay where it was left.
static bool is_lost(const tarsus_joint *joint) {
  return tarsus_robot.drive != TARSUS_PULSES && !joint->is_known;
}

bool tarsus_body_positions(const tarsus_body *body, double *positions) {
  for (unsigned i = 0; i < TARSUS_JOINT_COUNT; i++) {
    if (is_lost(&body->controller->joints[i])) return false;
    positions[i] = (double)body->controller->joints[i].position;
  }
  return !is_powering_up(body);
}

const char *tarsus_body_fault(const tarsus_body *body, uint32_t now, const char **joint) {
  *joint = "";
  if (body->controller->settings.joint_count == 0) {
    return "this board lacks an output that the calibration names; check it against the pin table";
  }
  for (unsigned i = 0; i < TARSUS_JOINT_COUNT; i++) {
    const tarsus_joint *state = &body->controller->joints[i];
    if (is_lost(state) || state->is_overloaded) {
      *joint = tarsus_joint_names[i];
      return is_lost(state) ? " does not answer; check its power, its cable and its ID"
                            : " has shut itself down; free the joint, and let it cool";
    }
  }
  if (body->has_refused && now - body->refused_at < SHOWN_MS) {
    return "a command was refused; send one finite target for each joint, in the walker's order";
  }
  return NULL;
}

#include "tarsus/controller.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "drives.h"
#include "numbers.h"

#define BRAKING 0.05f      // seconds from the watchdog's bite to rest
#define GENTLE_SPEED 0.6f  // rad/s at which a joint joins a stream of targets
#define BUNCHING 0.06f  // seconds of motion that a late command may bring, and not count as a leap
#define DEBOUNCE 0.0045f    // seconds for which a switch must keep its new state
#define LONGEST_STEP 0.01f  // seconds; a late tick is not made up for by a leap
#define TORQUE_WRITES 3

void tarsus_controller_init(tarsus_controller *controller, const tarsus_board *board) {
  memset(controller, 0, sizeof *controller);
  controller->board = board;
  controller->is_holding = true;
}

// A joint that was just relaxed counts as on until its drive has been told.
static bool has_power(const tarsus_controller *controller) {
  const bool is_told_later = controller->settings.drive == TARSUS_DYNAMIXEL;
  for (unsigned i = 0; i < controller->settings.joint_count; i++) {
    const tarsus_joint *joint = &controller->joints[i];
    if (joint->is_on || (is_told_later && joint->torque_writes > 0)) return true;
  }
  return false;
}

bool tarsus_controller_configure(tarsus_controller *controller, const tarsus_settings *settings) {
  const tarsus_board *board = controller->board;
  if (has_power(controller) || !tarsus_settings_are_valid(settings) ||
      !board->prepare(board->context, settings)) {
    return false;
  }
  memmove(controller->wiring, settings->joints, settings->joint_count * sizeof *settings->joints);
  controller->settings = *settings;
  controller->settings.joints = controller->wiring;
  memset(controller->joints, 0, sizeof controller->joints);
  memset(&controller->line, 0, sizeof controller->line);
  return true;
}

static bool are_finite(const tarsus_controller *controller, const float *angles) {
  for (unsigned i = 0; i < controller->settings.joint_count; i++) {
    if (!within(angles[i], -FLT_MAX, FLT_MAX)) return false;
  }
  return true;
}

bool tarsus_controller_enable(tarsus_controller *controller, uint32_t mask, const float *angles) {
  if (!are_finite(controller, angles)) return false;
  for (unsigned i = 0; i < controller->settings.joint_count; i++) {
    const tarsus_joint_settings *wiring = &controller->settings.joints[i];
    tarsus_joint *joint = &controller->joints[i];
    if (!(mask >> i & 1) || joint->is_on || joint->has_run_away) continue;
    if (controller->settings.drive == TARSUS_PULSES) {
      joint->position = clamp(angles[i], wiring->lower, wiring->upper);
      joint->is_known = true;
    }
    if (!joint->is_known) continue;
    tarsus_curve_rest_at(&joint->curve, joint->position);
    joint->is_on = true;
    joint->is_following = false;
    joint->torque_writes = TORQUE_WRITES;
    controller->line.is_torque_next = false;  // its goal has not gone out yet
  }
  return true;
}

void tarsus_controller_relax(tarsus_controller *controller, uint32_t mask) {
  for (unsigned i = 0; i < controller->settings.joint_count; i++) {
    tarsus_joint *joint = &controller->joints[i];
    if (mask >> i & 1) {
      joint->is_on = joint->has_run_away = false;
      joint->curve.velocity = 0;
      joint->torque_writes = TORQUE_WRITES;
    }
  }
}

// target = command + gap. The gap takes up whatever a stream leaps, at its start or on its way, and
// then shrinks at GENTLE_SPEED.
static float follow(tarsus_joint *joint, float command, float longest_step) {
  if (!joint->is_following || fabsf(command - joint->command) > longest_step) {
    joint->gap = joint->curve.position - command;
  }
  joint->command = command;
  return command + joint->gap;
}

bool tarsus_controller_move(tarsus_controller *controller, uint32_t mask, const float *angles,
                            float seconds, tarsus_arrival arrival) {
  if (!are_finite(controller, angles) || !within(seconds, 0, 100)) return false;
  for (unsigned i = 0; i < controller->settings.joint_count; i++) {
    const tarsus_joint_settings *wiring = &controller->settings.joints[i];
    tarsus_joint *joint = &controller->joints[i];
    if (!(mask >> i & 1) || !joint->is_on) continue;
    float target = clamp(angles[i], wiring->lower, wiring->upper);
    if (arrival == TARSUS_PASS) {
      target = follow(joint, target, wiring->max_speed * (controller->silent_for + BUNCHING));
    }
    joint->is_following = arrival == TARSUS_PASS;
    if (target != joint->curve.target) {
      tarsus_curve_aim(&joint->curve, target, seconds, arrival, wiring->max_speed);
    }
  }
  controller->silent_for = 0;
  controller->is_holding = false;
  return true;
}

static void watch(tarsus_controller *controller, float elapsed) {
  controller->silent_for += elapsed;
  if (controller->is_holding || controller->silent_for < TARSUS_WATCHDOG_SECONDS) return;
  controller->is_holding = true;
  for (unsigned i = 0; i < controller->settings.joint_count; i++) {
    tarsus_curve_brake(&controller->joints[i].curve, BRAKING);
    controller->joints[i].is_following = false;
  }
}

static void debounce_switches(tarsus_controller *controller, float dt) {
  const tarsus_board *board = controller->board;
  const unsigned changed = board->read_switches(board->context) ^ controller->contacts;
  for (unsigned i = 0; i < TARSUS_MAX_SWITCHES; i++) {
    float *unsettled = &controller->unsettled_for[i];
    *unsettled = changed >> i & 1 ? *unsettled + dt : 0;
    if (*unsettled > DEBOUNCE) {
      controller->contacts ^= (uint8_t)(1u << i);
      *unsettled = 0;
    }
  }
}

// A joint that was found beyond a limit may only come back from there.
static void advance(tarsus_curve *curve, const tarsus_joint_settings *wiring, float dt) {
  const float before = curve->position;
  tarsus_curve_advance(curve, dt);
  const float allowed =
      clamp(curve->position, lesser(wiring->lower, before), greater(wiring->upper, before));
  if (allowed != curve->position) {
    curve->position = allowed;
    curve->velocity = 0;
  }
}

void tarsus_controller_tick(tarsus_controller *controller, uint32_t elapsed_us) {
  if (elapsed_us == 0) return;
  const float elapsed = (float)elapsed_us * 1e-6f, dt = lesser(elapsed, LONGEST_STEP);
  watch(controller, elapsed);
  debounce_switches(controller, dt);
  for (unsigned i = 0; i < controller->settings.joint_count; i++) {
    tarsus_joint *joint = &controller->joints[i];
    if (!joint->is_on) continue;
    joint->gap -= clamp(joint->gap, -GENTLE_SPEED * dt, GENTLE_SPEED * dt);
    advance(&joint->curve, &controller->settings.joints[i], dt);
  }
  switch (controller->settings.drive) {
    case TARSUS_PULSES:
      tarsus_drive_pulses(controller, dt);
      break;
    case TARSUS_MOTORS:
      tarsus_drive_motors(controller, dt);
      break;
    case TARSUS_DYNAMIXEL:
      tarsus_drive_dynamixels(controller, dt);
      break;
    default:  // not configured yet
      break;
  }
}

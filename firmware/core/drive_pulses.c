#include "drives.h"
#include "numbers.h"

#define PULSE_PERIOD 0.02f

static float pulse_width(const tarsus_joint_settings *wiring, float angle) {
  const float share = clamp(0.5f + servo_angle(wiring, angle) / wiring->pulse_travel, 0, 1);
  return wiring->pulse_min + (wiring->pulse_max - wiring->pulse_min) * share;
}

void tarsus_drive_pulses(tarsus_controller *controller, float dt) {
  const tarsus_board *board = controller->board;
  controller->pulse_in -= dt;
  const bool is_due = controller->pulse_in < dt / 2;
  if (is_due) controller->pulse_in = PULSE_PERIOD;
  for (unsigned i = 0; i < controller->settings.joint_count; i++) {
    const tarsus_joint_settings *wiring = &controller->settings.joints[i];
    tarsus_joint *joint = &controller->joints[i];
    joint->is_known = joint->is_on;
    joint->position = joint->curve.position;
    joint->velocity = joint->curve.velocity;
    if (is_due) {
      const float width = joint->is_on ? pulse_width(wiring, joint->position) : 0;
      board->send_pulse(board->context, wiring->output, width);
    }
  }
}

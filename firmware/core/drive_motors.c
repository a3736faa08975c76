#include "drives.h"
#include "numbers.h"

#define RUNAWAY 0.3f         // rad outside its range, where only a reversed motor takes a joint
#define OVERLOAD_AFTER 3.0f  // seconds at the current limit

static bool is_in_range(const tarsus_joint *joint, const tarsus_joint_settings *wiring) {
  const float goal = joint->curve.position;
  return within(joint->position, lesser(wiring->lower, goal) - RUNAWAY,
                greater(wiring->upper, goal) + RUNAWAY);
}

void tarsus_drive_motors(tarsus_controller *controller, float dt) {
  const tarsus_board *board = controller->board;
  for (unsigned i = 0; i < controller->settings.joint_count; i++) {
    const tarsus_joint_settings *wiring = &controller->settings.joints[i];
    tarsus_joint *joint = &controller->joints[i];
    tarsus_motor *motor = &joint->motor;
    const float sign = wiring->scale > 0 ? 1.0f : -1.0f;

    const tarsus_motor_reading reading = board->read_motor(board->context, wiring->output);
    joint->is_known = within(reading.angle, -1e4f, 1e4f) && within(reading.current, -1e4f, 1e4f);
    if (joint->is_known) {
      tarsus_motor_observe(motor, joint_angle(wiring, reading.angle), sign * reading.current, dt);
      joint->position = motor->position;
      joint->velocity = motor->velocity;
      joint->current = motor->current;
    } else {
      *motor = (tarsus_motor){0};
      joint->is_on = false;
    }
    if (joint->is_on && !is_in_range(joint, wiring)) {
      joint->is_on = false;
      joint->has_run_away = true;
    }

    float duty = 0;
    if (joint->is_on) {
      duty = tarsus_motor_duty(motor, wiring, joint->curve.position, joint->curve.velocity, dt);
    } else {
      motor->limited_for = 0;
    }
    joint->is_overloaded = motor->limited_for > OVERLOAD_AFTER;
    board->drive_motor(board->context, wiring->output, joint->is_on, sign * duty);
  }
}

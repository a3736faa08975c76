#include "tarsus/motor.h"

#include <math.h>

#include "numbers.h"

#define VELOCITY_LAG 0.004f  // seconds of smoothing, since an encoder moves in steps
#define AIM 0.9f             // of the current limit, which leaves room for the model's errors
#define RECOVERY 0.5f        // seconds in which a derating wears off

void tarsus_motor_observe(tarsus_motor *motor, float position, float current, float dt) {
  if (motor->has_reading) {
    const float velocity = (position - motor->position) / dt;
    motor->velocity += (velocity - motor->velocity) * dt / (VELOCITY_LAG + dt);
  }
  motor->position = position;
  motor->current = current;
  motor->has_reading = true;
}

// current = stall_current * (duty - velocity / free_speed), so the limit is a window of duty round
// the back EMF. That acts before any current flows. The measured current narrows the window when
// the motor draws more than its settings say.
float tarsus_motor_duty(tarsus_motor *motor, const tarsus_joint_settings *joint, float position,
                        float velocity, float dt) {
  const float aim = AIM * joint->max_current, drawn = fabsf(motor->current);
  const float widest = aim / joint->stall_current;
  if (drawn > aim) {
    const float share = lesser(1 - motor->derating, motor->effort / widest);
    motor->derating = 1 - share * aim / drawn;
  } else {
    motor->derating = greater(motor->derating - dt / RECOVERY, 0);
  }
  const float window = (1 - motor->derating) * widest;
  const float back_emf = motor->velocity / joint->free_speed;
  const float wanted = joint->stiffness * (position - motor->position) +
                       joint->damping * (velocity - motor->velocity) + velocity / joint->free_speed;
  const bool is_limited = fabsf(wanted - back_emf) > lesser(window, 1);
  motor->limited_for = is_limited ? motor->limited_for + dt : 0;
  const float duty = clamp(clamp(wanted, back_emf - window, back_emf + window), -1, 1);
  motor->effort = fabsf(duty - back_emf);
  return duty;
}

// The servo loop of a bare motor: PD with the speed fed forward, under a current limit.
#ifndef TARSUS_MOTOR_H
#define TARSUS_MOTOR_H

#include "tarsus/settings.h"

// Start it as all zeros. Signs are the joint's.
typedef struct {
  float position, velocity, current;
  bool has_reading;
  float effort;       // by how much the last duty differed from the back EMF
  float derating;     // the share of the allowed duty that the measured current has taken away
  float limited_for;  // seconds for which the current limit has been at work
} tarsus_motor;

void tarsus_motor_observe(tarsus_motor *motor, float position, float current, float dt);

// The duty, from -1 to 1, that follows this position and velocity.
float tarsus_motor_duty(tarsus_motor *motor, const tarsus_joint_settings *joint, float position,
                        float velocity, float dt);

#endif

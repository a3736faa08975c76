// One tick of each kind of drive: it sends the joints' curves out, and reads what it can.
#ifndef TARSUS_DRIVES_H
#define TARSUS_DRIVES_H

#include "tarsus/controller.h"

void tarsus_drive_pulses(tarsus_controller *controller, float dt);
void tarsus_drive_motors(tarsus_controller *controller, float dt);
void tarsus_drive_dynamixels(tarsus_controller *controller, float dt);

static inline float servo_angle(const tarsus_joint_settings *joint, float angle) {
  return joint->scale * (angle - joint->offset);
}

static inline float joint_angle(const tarsus_joint_settings *joint, float angle) {
  return joint->offset + angle / joint->scale;
}

#endif

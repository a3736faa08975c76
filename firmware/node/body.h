// The robot's joints as the node sees them: when they get torque, and when they lose it. No ROS
// here.
#ifndef TARSUS_BODY_H
#define TARSUS_BODY_H

#include <stddef.h>

#include "tarsus/controller.h"

typedef struct {
  tarsus_controller *controller;
  uint8_t powered_groups;  // the legs, and then the other joints
  uint32_t powered_at, commanded_at, refused_at;
  bool has_refused;
} tarsus_body;

// `now` is in milliseconds. Each of these needs the platform's lock.

// Call it while an agent is connected. Hobby servos start with a lunge, so they come on leg by leg.
void tarsus_body_power_up(tarsus_body *body, uint32_t now);

// Takes the torque away once the robot sits, and commands have ceased.
void tarsus_body_rest_if_idle(tarsus_body *body, uint32_t now);

// A command that is not one finite number for each joint is refused whole.
void tarsus_body_command(tarsus_body *body, const double *targets, size_t count, uint32_t now);

// False while a joint's position is unknown, which stops the walker.
bool tarsus_body_positions(const tarsus_body *body, double *positions);

// What is wrong, or NULL. `joint` is set to the name of the joint concerned, or to "".
const char *tarsus_body_fault(const tarsus_body *body, uint32_t now, const char **joint);

#endif

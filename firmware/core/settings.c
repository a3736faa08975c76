#include "tarsus/settings.h"

#include <math.h>

#include "numbers.h"

#define FARTHEST (4 * TAU)

static bool joint_is_valid(const tarsus_settings *settings, const tarsus_joint_settings *joint) {
  if (!within(joint->offset, -FARTHEST, FARTHEST) || !within(fabsf(joint->scale), 0.005f, 200) ||
      !within(joint->lower, -FARTHEST, FARTHEST) || !within(joint->upper, joint->lower, FARTHEST) ||
      !within(joint->max_speed, 0.005f, 100)) {
    return false;
  }
  switch (settings->drive) {
    case TARSUS_PULSES:
      return within(joint->pulse_min, 200, 3000) &&
             within(joint->pulse_max, joint->pulse_min, 3000) &&
             within(joint->pulse_travel, 0.05f, FARTHEST);
    case TARSUS_MOTORS:
      return within(joint->stiffness, 0, 1e4f) && within(joint->damping, 0, 1e3f) &&
             within(joint->free_speed, 0.005f, 1e4f) && within(joint->stall_current, 0.005f, 200) &&
             within(joint->max_current, 0.005f, 200);
    case TARSUS_DYNAMIXEL:
      return (settings->protocol == 1 || settings->protocol == 2) && settings->baud >= 9600 &&
             joint->output <= 254 - settings->protocol;
    default:
      return false;
  }
}

bool tarsus_settings_are_valid(const tarsus_settings *settings) {
  if (settings->joint_count == 0 || settings->joint_count > TARSUS_MAX_JOINTS) return false;
  for (unsigned i = 0; i < settings->joint_count; i++) {
    if (!joint_is_valid(settings, &settings->joints[i])) return false;
    for (unsigned other = 0; other < i; other++) {
      if (settings->joints[other].output == settings->joints[i].output) return false;
    }
  }
  return true;
}

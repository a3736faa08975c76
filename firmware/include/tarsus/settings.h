// What a controller knows of its robot. It comes from the robot's description, in a frame of the
// leg link or in the header that `tarsus firmware` writes.
#ifndef TARSUS_SETTINGS_H
#define TARSUS_SETTINGS_H

#include <stdbool.h>
#include <stdint.h>

#define TARSUS_MAX_JOINTS 32

typedef enum {
  TARSUS_PULSES = 1,     // hobby servos, which give no feedback
  TARSUS_MOTORS = 2,     // bare motors with encoders, under the PD loop
  TARSUS_DYNAMIXEL = 3,  // Dynamixel servos on a line of their own
} tarsus_drive;

// Angles and speeds are the joint's, in rad and rad/s, except for `pulse_travel`.
typedef struct {
  uint8_t output;       // the board's pulse or motor output, or the Dynamixel's ID
  float offset, scale;  // servo angle from its centre = scale * (joint angle - offset)
  float lower, upper, max_speed;
  float pulse_min, pulse_max;  // in microseconds
  float pulse_travel;          // what the servo turns from one to the other
  float stiffness, damping;    // duty for each rad, and for each rad/s, of error
  float free_speed;            // at full duty with no load
  float stall_current;         // at full duty when blocked, in A
  float max_current;
} tarsus_joint_settings;

typedef struct {
  uint8_t drive;  // a tarsus_drive
  uint8_t joint_count;
  uint8_t protocol;  // of the Dynamixels, 1 or 2
  uint32_t baud;     // of the Dynamixels
  const tarsus_joint_settings *joints;
} tarsus_settings;

// Whether every number is finite, and within what the core's arithmetic is safe for.
bool tarsus_settings_are_valid(const tarsus_settings *settings);

#endif

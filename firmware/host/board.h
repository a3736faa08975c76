// A board that is only memory, for the emulator and the tests. Its motors are a model, or are left
// to a physics engine. servo_hardware/emulators/leg_controller.py mirrors `tarsus_host_pins`.
#ifndef TARSUS_HOST_BOARD_H
#define TARSUS_HOST_BOARD_H

#include "tarsus/link.h"

#define TARSUS_HOST_BUFFER 256

// Angles, speeds and currents are those of the shaft.
typedef struct {
  float angle, speed, current;
  float duty, pulse;
  float load;      // the torque against positive angles, as a share of the stall torque
  float strength;  // the true stall current, as a share of the one in the settings
  bool is_powered, is_blocked;
} tarsus_host_output;

typedef struct {
  tarsus_host_output outputs[TARSUS_MAX_JOINTS];
  uint8_t switches;
  bool is_moved_outside;  // someone else sets each angle and speed
  uint32_t sent_size, received_size;
  uint8_t sent[TARSUS_HOST_BUFFER], received[TARSUS_HOST_BUFFER];  // on the Dynamixel line
} tarsus_host_pins;

typedef struct {
  tarsus_host_pins pins;
  tarsus_board board;
  tarsus_controller controller;
  tarsus_link link;
} tarsus_host;

size_t tarsus_host_size(void);

// Power it up. The shafts stay where they are, so start it as all zeros the first time.
void tarsus_host_init(tarsus_host *host, uint8_t address);

// Run up to `ticks` ticks, and end early once one has sent to the Dynamixels. Returns how many ran.
uint32_t tarsus_host_run(tarsus_host *host, uint32_t ticks, uint32_t tick_us);

// Bytes from the leg link. Returns the size of the last reply that they called for, or 0.
size_t tarsus_host_receive(tarsus_host *host, const uint8_t *bytes, size_t size,
                           uint8_t reply[TARSUS_MAX_FRAME]);

// For an observer that does not know the controller's layout.
const tarsus_settings *tarsus_host_settings(const tarsus_host *host);
float tarsus_host_goal(const tarsus_host *host, unsigned joint);

#endif

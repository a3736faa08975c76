// All that the core needs of a board. None of these may wait for anything but its own wire.
#ifndef TARSUS_BOARD_H
#define TARSUS_BOARD_H

#include <stddef.h>

#include "tarsus/settings.h"

// A positive duty drives a positive current, which turns the shaft to greater angles.
typedef struct {
  float angle;    // of the shaft, from the centre of its travel, in rad
  float current;  // in A
} tarsus_motor_reading;

// The functions of a drive that `prepare` refuses may be NULL.
typedef struct {
  void *context;  // the first argument of each function

  // Set the outputs up, all of them off. False if the board does not have them.
  bool (*prepare)(void *context, const tarsus_settings *settings);
  // One bit for each foot switch, set while it is closed.
  uint8_t (*read_switches)(void *context);

  // Called every 20 ms. A width of 0 means no pulse.
  void (*send_pulse)(void *context, uint8_t output, float microseconds);

  tarsus_motor_reading (*read_motor)(void *context, uint8_t output);
  // `duty` is from -1 to 1. A motor that is not `powered` is not driven.
  void (*drive_motor)(void *context, uint8_t output, bool powered, float duty);

  void (*send_to_servos)(void *context, const uint8_t *bytes, size_t size);
  // The next byte from the Dynamixels, or -1.
  int (*receive_from_servos)(void *context);
} tarsus_board;

#endif

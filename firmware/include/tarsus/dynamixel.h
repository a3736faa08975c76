// The packets of a Dynamixel line: Protocol 1.0 for the AX series, and 2.0 for the X series.
#ifndef TARSUS_DYNAMIXEL_H
#define TARSUS_DYNAMIXEL_H

#include <stddef.h>

#include "tarsus/settings.h"

#define TARSUS_MAX_PACKET (14 + 5 * TARSUS_MAX_JOINTS)
#define TARSUS_MAX_STATUS 15

typedef enum { TARSUS_TORQUE_ENABLE, TARSUS_GOAL_POSITION } tarsus_register;

typedef struct {
  uint8_t id;
  uint16_t value;
} tarsus_servo_value;

typedef struct {
  uint8_t id;
  bool alarm;   // it has shut itself down
  float angle;  // from the centre of its travel
} tarsus_servo_status;

// The newest bytes from the line. Start it as all zeros.
typedef struct {
  uint8_t bytes[TARSUS_MAX_STATUS];
} tarsus_status_window;

// The nearest position that the servo has.
uint16_t tarsus_dynamixel_position(uint8_t protocol, float angle);

// These two return the packet's size.
size_t tarsus_dynamixel_sync_write(uint8_t protocol, tarsus_register target,
                                   const tarsus_servo_value *values, size_t count,
                                   uint8_t packet[TARSUS_MAX_PACKET]);
size_t tarsus_dynamixel_ask_position(uint8_t protocol, uint8_t id,
                                     uint8_t packet[TARSUS_MAX_PACKET]);

// True if this byte ends a good reply to that question.
bool tarsus_dynamixel_feed(uint8_t protocol, tarsus_status_window *window, uint8_t byte,
                           tarsus_servo_status *status);

#endif

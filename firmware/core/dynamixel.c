#include "tarsus/dynamixel.h"

#include <string.h>

#include "numbers.h"

enum { BROADCAST = 0xFE, READ = 0x02, STATUS = 0x55, SYNC_WRITE = 0x83 };

// From ROBOTIS's e-Manual.
typedef struct {
  uint8_t torque_enable, goal_position, present_position;  // addresses
  uint8_t position_size;
  uint8_t alarm_bits;  // of a reply's error byte
  uint16_t centre, highest;
  float step;  // rad
} control_table;

static const control_table *table_of(uint8_t protocol) {
  static const control_table ax = {24, 30, 36, 2, 0x24, 512, 1023, TAU * 300 / 360 / 1023};
  static const control_table x = {64, 116, 132, 4, 0x80, 2048, 4095, TAU / 4096};
  return protocol == 1 ? &ax : &x;
}

static const uint8_t HEADER[] = {0xFF, 0xFF, 0xFD, 0x00};  // Protocol 1.0 has the first two

static uint8_t checksum(const uint8_t *bytes, size_t size) {
  unsigned sum = 0;
  for (size_t i = 0; i < size; i++) sum += bytes[i];
  return (uint8_t)~sum;
}

static uint16_t crc16(const uint8_t *bytes, size_t size) {
  unsigned crc = 0;
  for (size_t i = 0; i < size; i++) {
    crc ^= (unsigned)bytes[i] << 8;
    for (int bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? crc << 1 ^ 0x8005 : crc << 1;
  }
  return (uint16_t)crc;
}

static size_t put(uint8_t *packet, size_t at, uint32_t value, size_t size) {
  for (size_t i = 0; i < size; i++) packet[at + i] = (uint8_t)(value >> 8 * i);
  return at + size;
}

static uint32_t get(const uint8_t *bytes, size_t size) {
  uint32_t value = 0;
  for (size_t i = 0; i < size; i++) value |= (uint32_t)bytes[i] << 8 * i;
  return value;
}

// The protocol's number is also the size of its length, address and check fields.
static size_t begin(uint8_t protocol, uint8_t id, uint8_t instruction, uint8_t address,
                    uint8_t size, uint8_t *packet) {
  memcpy(packet, HEADER, 2u * protocol);
  size_t at = put(packet, 2u * protocol, id, 1) + protocol;
  at = put(packet, at, instruction, 1);
  at = put(packet, at, address, protocol);
  return put(packet, at, size, protocol);
}

// No stuffing is needed: FF FF FD cannot come of IDs under 253 and values under 4096.
static size_t finish(uint8_t protocol, uint8_t *packet, size_t size) {
  const size_t length_at = 2u * protocol + 1;
  put(packet, length_at, (uint32_t)(size - length_at), protocol);
  const uint16_t check = protocol == 1 ? checksum(packet + 2, size - 2) : crc16(packet, size);
  return put(packet, size, check, protocol);
}

uint16_t tarsus_dynamixel_position(uint8_t protocol, float angle) {
  const control_table *table = table_of(protocol);
  return (uint16_t)(clamp(table->centre + angle / table->step, 0, table->highest) + 0.5f);
}

size_t tarsus_dynamixel_sync_write(uint8_t protocol, tarsus_register target,
                                   const tarsus_servo_value *values, size_t count,
                                   uint8_t packet[TARSUS_MAX_PACKET]) {
  const control_table *table = table_of(protocol);
  const bool is_goal = target == TARSUS_GOAL_POSITION;
  const uint8_t address = is_goal ? table->goal_position : table->torque_enable;
  const uint8_t size = is_goal ? table->position_size : 1;
  size_t at = begin(protocol, BROADCAST, SYNC_WRITE, address, size, packet);
  for (size_t i = 0; i < count; i++) {
    at = put(packet, put(packet, at, values[i].id, 1), values[i].value, size);
  }
  return finish(protocol, packet, at);
}

size_t tarsus_dynamixel_ask_position(uint8_t protocol, uint8_t id,
                                     uint8_t packet[TARSUS_MAX_PACKET]) {
  const control_table *table = table_of(protocol);
  const size_t at =
      begin(protocol, id, READ, table->present_position, table->position_size, packet);
  return finish(protocol, packet, at);
}

// 1.0:  FF FF id 04 error position(2) checksum
// 2.0:  FF FF FD 00 id 08 00 55 error position(4) crc(2)
bool tarsus_dynamixel_feed(uint8_t protocol, tarsus_status_window *window, uint8_t byte,
                           tarsus_servo_status *status) {
  const control_table *table = table_of(protocol);
  const size_t size = protocol == 1 ? 8 : TARSUS_MAX_STATUS;
  uint8_t *reply = window->bytes;
  memmove(reply, reply + 1, size - 1);
  reply[size - 1] = byte;
  if (memcmp(reply, HEADER, 2u * protocol) != 0) return false;
  const bool is_good = protocol == 1 ? reply[3] == 4 && reply[7] == checksum(reply + 2, 5)
                                     : get(reply + 5, 2) == 8 && reply[7] == STATUS &&
                                           get(reply + 13, 2) == crc16(reply, 13);
  const uint8_t *error = reply + 4 * protocol;
  const uint32_t position = get(error + 1, table->position_size);
  // In 1.0 the question itself looks like a reply, and some transceivers echo it.
  const bool is_echo =
      protocol == 1 && *error == READ && position == (2u << 8 | table->present_position);
  if (!is_good || is_echo || position > table->highest) return false;
  *status = (tarsus_servo_status){.id = reply[2 * protocol],
                                  .alarm = *error & table->alarm_bits,
                                  .angle = ((float)position - table->centre) * table->step};
  return true;
}

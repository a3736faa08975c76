// The leg link's frames:  0x00  COBS(address, kind, payload, CRC-32)  0x00
//
// COBS leaves no zero inside a frame, so whatever the line has garbled, the next zero starts
// afresh.
#ifndef TARSUS_FRAME_H
#define TARSUS_FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TARSUS_MAX_PAYLOAD 240
#define TARSUS_FRAME_OVERHEAD 9
#define TARSUS_MAX_FRAME (TARSUS_MAX_PAYLOAD + TARSUS_FRAME_OVERHEAD)

typedef struct {
  uint8_t address;
  uint8_t kind;
  const uint8_t *payload;
  size_t size;
} tarsus_frame;

// Start it as all zeros.
typedef struct {
  uint8_t bytes[TARSUS_MAX_FRAME - 2];
  size_t size;
  bool overflowed;
  uint32_t dropped;  // bad frames so far
} tarsus_parser;

// The CRC of zlib and Ethernet.
uint32_t tarsus_crc32(const uint8_t *bytes, size_t size);

// True if this byte ends a good frame. Its payload lasts until the next call.
bool tarsus_parser_feed(tarsus_parser *parser, uint8_t byte, tarsus_frame *frame);

// Returns the number of bytes to send, which is 0 if the payload is too long.
size_t tarsus_frame_encode(const tarsus_frame *frame, uint8_t out[TARSUS_MAX_FRAME]);

#endif

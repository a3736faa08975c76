#include "tarsus/frame.h"

#include <string.h>

enum { HEADER = 2, CRC = 4 };

uint32_t tarsus_crc32(const uint8_t *bytes, size_t size) {
  // Four bits at a time: every leg checks every frame, and a whole table would take a kilobyte.
  static const uint32_t table[16] = {
      0x00000000, 0x1DB71064, 0x3B6E20C8, 0x26D930AC, 0x76DC4190, 0x6B6B51F4,
      0x4DB26158, 0x5005713C, 0xEDB88320, 0xF00F9344, 0xD6D6A3E8, 0xCB61B38C,
      0x9B64C2B0, 0x86D3D2D4, 0xA00AE278, 0xBDBDF21C,
  };
  uint32_t crc = 0xFFFFFFFFu;
  for (size_t i = 0; i < size; i++) {
    crc ^= bytes[i];
    crc = crc >> 4 ^ table[crc & 15];
    crc = crc >> 4 ^ table[crc & 15];
  }
  return ~crc;
}

// The first byte is the distance to the first zero, whose place holds the distance to the next.
// The last distance points just past the end.
static bool restore_zeros(uint8_t *bytes, size_t size) {
  size_t at = 0;
  while (at < size) {
    const size_t distance = bytes[at];
    bytes[at] = 0;
    at += distance;
  }
  return at == size;
}

static bool decode(uint8_t *bytes, size_t size, tarsus_frame *frame) {
  if (size < 1 + HEADER + CRC || !restore_zeros(bytes, size)) return false;
  const uint8_t *body = bytes + 1;
  const size_t checked = size - 1 - CRC;
  uint32_t crc = 0;
  for (size_t i = 0; i < CRC; i++) crc |= (uint32_t)body[checked + i] << 8 * i;
  if (crc != tarsus_crc32(body, checked)) return false;
  *frame = (tarsus_frame){body[0], body[1], body + HEADER, checked - HEADER};
  return true;
}

bool tarsus_parser_feed(tarsus_parser *parser, uint8_t byte, tarsus_frame *frame) {
  if (byte != 0) {
    if (parser->size < sizeof parser->bytes) {
      parser->bytes[parser->size++] = byte;
    } else {
      parser->overflowed = true;
    }
    return false;
  }
  if (parser->size == 0) return false;
  const bool is_good = !parser->overflowed && decode(parser->bytes, parser->size, frame);
  if (!is_good) parser->dropped++;
  parser->size = 0;
  parser->overflowed = false;
  return is_good;
}

size_t tarsus_frame_encode(const tarsus_frame *frame, uint8_t out[TARSUS_MAX_FRAME]) {
  if (frame->size > TARSUS_MAX_PAYLOAD) return 0;
  uint8_t *body = out + 2;
  body[0] = frame->address;
  body[1] = frame->kind;
  if (frame->size > 0) memcpy(body + HEADER, frame->payload, frame->size);
  const size_t checked = HEADER + frame->size;
  const uint32_t crc = tarsus_crc32(body, checked);
  for (size_t i = 0; i < CRC; i++) body[checked + i] = (uint8_t)(crc >> 8 * i);

  const size_t end = 2 + checked + CRC;
  out[0] = out[1] = out[end] = 0;
  for (size_t at = end - 1, next_zero = end; at > 0; at--) {
    if (out[at] == 0) {
      out[at] = (uint8_t)(next_zero - at);
      next_zero = at;
    }
  }
  return end + 1;
}

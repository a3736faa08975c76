// The fuzz target. Its input goes to the parser twice: as it is, and then cut into frames with a
// good CRC, since no fuzzer would guess one and so reach what lies behind the parser.
#include <math.h>
#include <string.h>

#include "check.h"

static tarsus_host host;

// Whatever the parser accepts must encode to the very bytes that it has just been given.
static void parse_raw(const uint8_t *bytes, size_t size) {
  tarsus_parser parser = {0};
  tarsus_frame frame;
  uint8_t encoded[TARSUS_MAX_FRAME];
  for (size_t i = 0; i < size; i++) {
    if (tarsus_parser_feed(&parser, bytes[i], &frame)) {
      const size_t length = tarsus_frame_encode(&frame, encoded) - 1;
      CHECK(length <= i + 1 && memcmp(encoded + 1, bytes + i + 1 - length, length) == 0);
    }
  }
  const tarsus_frame next = {3, 7, bytes, size % (TARSUS_MAX_PAYLOAD + 1)};
  const size_t length = tarsus_frame_encode(&next, encoded);
  bool is_found = false;
  for (size_t i = 0; i < length; i++) is_found = tarsus_parser_feed(&parser, encoded[i], &frame);
  CHECK(is_found && frame.address == 3 && frame.kind == 7 && frame.size == next.size);
  CHECK(next.size == 0 || memcmp(frame.payload, bytes, next.size) == 0);
}

static void tick_safely(void) {
  const tarsus_settings *settings = &host.controller.settings;
  float before[TARSUS_LINK_JOINTS];
  for (unsigned i = 0; i < settings->joint_count; i++) before[i] = tarsus_host_goal(&host, i);
  tarsus_host_run(&host, 1, 10000);
  for (unsigned i = 0; i < settings->joint_count; i++) {
    const tarsus_joint_settings *wiring = &settings->joints[i];
    const float goal = tarsus_host_goal(&host, i);
    CHECK(goal >= fminf(wiring->lower, before[i]) && goal <= fmaxf(wiring->upper, before[i]));
    CHECK(fabsf(goal - before[i]) <= wiring->max_speed * 0.01f + 1e-5f * (1 + fabsf(goal)));
    if (settings->drive == TARSUS_DYNAMIXEL) continue;
    const tarsus_host_output *output = &host.pins.outputs[wiring->output];
    CHECK(fabsf(output->duty) <= 1);
    CHECK(output->pulse == 0 ||
          (output->pulse >= wiring->pulse_min && output->pulse <= wiring->pulse_max + 0.01f));
  }
}

// Each piece is a kind, a size and a payload. Kind 0 goes to the Dynamixel line, and lets time
// pass.
static void obey_sealed(const uint8_t *bytes, size_t size) {
  uint8_t encoded[TARSUS_MAX_FRAME], reply[TARSUS_MAX_FRAME];
  memset(&host, 0, sizeof host);
  tarsus_host_init(&host, 0);
  for (size_t at = 0; at + 2 <= size && at + 2 + bytes[at + 1] <= size; at += 2u + bytes[at + 1]) {
    const tarsus_frame frame = {0, bytes[at] % 9, bytes + at + 2, bytes[at + 1]};
    if (frame.kind == 0) {
      memcpy(host.pins.received, frame.payload, frame.size);
      host.pins.received_size = (uint32_t)frame.size;
      for (int i = 0; i < bytes[at] / 9; i++) tick_safely();
    }
    tarsus_host_receive(&host, encoded, tarsus_frame_encode(&frame, encoded), reply);
    tick_safely();
  }
  CHECK(host.link.parser.dropped == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  parse_raw(bytes, size);
  obey_sealed(bytes, size);
  return 0;
}

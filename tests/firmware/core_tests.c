// The core's own tests, for the sanitizers. Each argument is a file to mutate for the fuzz target.
#include <math.h>
#include <string.h>

#include "check.h"

static uint32_t random_below(uint32_t limit) {
  static uint32_t state = 2009;
  state ^= state << 13;
  state ^= state >> 17;
  state ^= state << 5;
  return state % limit;
}

static unsigned feed(tarsus_parser *parser, const uint8_t *bytes, size_t size) {
  unsigned found = 0;
  tarsus_frame frame;
  for (size_t i = 0; i < size; i++) found += tarsus_parser_feed(parser, bytes[i], &frame);
  return found;
}

static void crc_has_its_catalogued_check_value(void) {
  CHECK(tarsus_crc32((const uint8_t *)"123456789", 9) == 0xCBF43926u);
}

static void any_flipped_bit_drops_that_frame_and_no_other(void) {
  const uint8_t payload[] = {7, 0, 0, 0x80, 0x3F, 1, 0xFF, 0, 20, 0, 0};
  uint8_t good[TARSUS_MAX_FRAME], bad[TARSUS_MAX_FRAME];
  const size_t size = tarsus_frame_encode(&(tarsus_frame){2, 5, payload, sizeof payload}, good);
  for (size_t bit = 0; bit < 8 * size; bit++) {
    tarsus_parser parser = {0};
    memcpy(bad, good, size);
    bad[bit / 8] ^= (uint8_t)(1 << bit % 8);
    CHECK(feed(&parser, bad, size) == 0);
    CHECK(feed(&parser, good, size) == 1 && parser.dropped >= 1);
  }
}

static void the_longest_frame_passes_and_a_longer_one_is_dropped_once(void) {
  uint8_t noise[1000], frame[TARSUS_MAX_FRAME];
  tarsus_parser parser = {0};
  memset(noise, 0x55, sizeof noise);
  CHECK(tarsus_frame_encode(&(tarsus_frame){1, 1, noise, TARSUS_MAX_PAYLOAD + 1}, frame) == 0);
  const size_t size = tarsus_frame_encode(&(tarsus_frame){1, 1, noise, TARSUS_MAX_PAYLOAD}, frame);
  CHECK(feed(&parser, noise, sizeof noise) == 0);
  CHECK(feed(&parser, frame, size) == 1 && parser.dropped == 1);
}

// The examples of ROBOTIS's e-Manual.
static void dynamixel_packets_are_those_of_the_manual(void) {
  uint8_t packet[TARSUS_MAX_PACKET];
  const tarsus_servo_value goals[] = {{1, 150}, {2, 170}};
  const uint8_t write[] = {0xFF, 0xFF, 0xFD, 0, 0xFE, 0x11, 0,    0x83, 0x74, 0, 4,    0,
                           1,    0x96, 0,    0, 0,    2,    0xAA, 0,    0,    0, 0x82, 0x87};
  CHECK(tarsus_dynamixel_sync_write(2, TARSUS_GOAL_POSITION, goals, 2, packet) == sizeof write);
  CHECK(memcmp(packet, write, sizeof write) == 0);
  const uint8_t read[] = {0xFF, 0xFF, 0xFD, 0, 1, 7, 0, 2, 0x84, 0, 4, 0, 0x1D, 0x15};
  CHECK(tarsus_dynamixel_ask_position(2, 1, packet) == sizeof read);
  CHECK(memcmp(packet, read, sizeof read) == 0);

  const uint8_t reply[] = {0xFF, 0xFF, 0xFD, 0, 1, 8, 0, 0x55, 0, 0xA6, 0, 0, 0, 0x8C, 0xC0};
  tarsus_status_window window = {0};
  tarsus_servo_status status = {0};
  for (size_t i = 0; i < sizeof reply; i++) {
    CHECK(tarsus_dynamixel_feed(2, &window, reply[i], &status) == (i == sizeof reply - 1));
  }
  CHECK(status.id == 1 && tarsus_dynamixel_position(2, status.angle) == 166);
}

static void an_echoed_question_is_no_position(void) {
  uint8_t packet[TARSUS_MAX_PACKET];
  tarsus_status_window window = {0};
  tarsus_servo_status status;
  const size_t size = tarsus_dynamixel_ask_position(1, 3, packet);
  for (size_t i = 0; i < size; i++) CHECK(!tarsus_dynamixel_feed(1, &window, packet[i], &status));
}

static void a_full_sync_write_fits_its_buffer(void) {
  uint8_t packet[TARSUS_MAX_PACKET];
  const tarsus_servo_value goals[TARSUS_MAX_JOINTS] = {{0}};
  CHECK(tarsus_dynamixel_sync_write(2, TARSUS_GOAL_POSITION, goals, TARSUS_MAX_JOINTS, packet) ==
        TARSUS_MAX_PACKET);
}

// From rest to rest a cubic is at 5/32 of the way after a quarter of the time.
static void a_move_from_rest_to_rest_is_the_cubic(void) {
  tarsus_curve curve;
  tarsus_curve_rest_at(&curve, 1);
  tarsus_curve_aim(&curve, 2, 1, TARSUS_STOP, 6);
  float fastest = 0;
  for (int tick = 1; tick <= 1002; tick++) {
    tarsus_curve_advance(&curve, 0.001f);
    if (tick == 250) CHECK(fabsf(curve.position - (1 + 5 / 32.0f)) < 1e-4f);
    fastest = fmaxf(fastest, curve.velocity);
  }
  CHECK(curve.position == 2 && curve.velocity == 0 && fabsf(fastest - 1.5f) < 1e-3f);
}

static void a_fast_joint_that_is_sent_back_slowly_does_not_swing_out(void) {
  tarsus_curve curve = {.velocity = 5};
  tarsus_curve_aim(&curve, -0.1f, 2, TARSUS_STOP, 6);
  for (int tick = 0; tick < 2000; tick++) {
    tarsus_curve_advance(&curve, 0.001f);
    CHECK(curve.position < 0.02f && curve.position >= -0.1001f);
  }
}

static void arbitrary_bytes_do_no_harm(void) {
  uint8_t bytes[1024];
  for (int round = 0; round < 3000; round++) {
    const size_t size = random_below(sizeof bytes);
    const uint32_t values = round % 2 ? 256 : 12;  // small values make many short frames
    for (size_t i = 0; i < size; i++) bytes[i] = (uint8_t)random_below(values);
    LLVMFuzzerTestOneInput(bytes, size);
  }
}

static void a_mutated_session_does_no_harm(const char *path) {
  uint8_t session[4096], bytes[sizeof session];
  FILE *file = fopen(path, "rb");
  CHECK(file);
  const size_t size = fread(session, 1, sizeof session, file);
  CHECK(fclose(file) == 0 && size > 0);
  for (int round = 0; round < 500; round++) {
    memcpy(bytes, session, size);
    for (int i = 0; i < round % 6; i++) {
      bytes[random_below((uint32_t)size)] = (uint8_t)random_below(256);
    }
    LLVMFuzzerTestOneInput(bytes, size);
  }
}

int main(int count, char **paths) {
  crc_has_its_catalogued_check_value();
  any_flipped_bit_drops_that_frame_and_no_other();
  the_longest_frame_passes_and_a_longer_one_is_dropped_once();
  dynamixel_packets_are_those_of_the_manual();
  an_echoed_question_is_no_position();
  a_full_sync_write_fits_its_buffer();
  a_move_from_rest_to_rest_is_the_cubic();
  a_fast_joint_that_is_sent_back_slowly_does_not_swing_out();
  arbitrary_bytes_do_no_harm();
  for (int i = 1; i < count; i++) a_mutated_session_does_no_harm(paths[i]);
  printf("passed, with %d sessions\n", count - 1);
  return 0;
}

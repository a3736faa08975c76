#include "board.h"
#include "half_duplex.h"
#include "pico/stdlib.h"
#include "tarsus/link.h"
#include "tarsus/pico.h"

static pico_pins pins = {
    .first_pulse = 6, .pulse_count = 4, .motor_count = 3, .switch_count = 1, .switches = {27}};
static const half_duplex line = {.uart = 0, .tx = 0, .rx = 1, .direction = 2};
static const uint8_t address_pins[] = {20, 21, 22, 26};

static uint8_t read_address(void) {
  unsigned address = 0;
  for (unsigned bit = 0; bit < count_of(address_pins); bit++) {
    pico_pull_up(address_pins[bit]);
    sleep_ms(1);
    if (!gpio_get(address_pins[bit])) address |= 1u << bit;
  }
  return (uint8_t)address;
}

void tarsus_pico_run_leg(void) {
  static tarsus_controller controller;
  static tarsus_link link;
  static uint8_t reply[TARSUS_MAX_FRAME];
  const tarsus_board board = pico_board(&pins);
  tarsus_controller_init(&controller, &board);
  tarsus_link_init(&link, &controller, read_address());
  half_duplex_open(&line, TARSUS_LINK_BAUD);

  for (uint32_t ticked_at = time_us_32();;) {
    for (unsigned count = 0; count < TARSUS_MAX_FRAME && half_duplex_has_byte(&line); count++) {
      const size_t size = tarsus_link_receive(&link, (uint8_t)half_duplex_receive(&line), reply);
      // If more has come since the question, the line is no longer ours.
      if (size > 0 && !half_duplex_has_byte(&line)) half_duplex_send(&line, reply, size);
    }
    tarsus_controller_tick(&controller, pico_tick_due(&ticked_at));
  }
}

// The least program that holds the whole core, so that `make firmware` can measure it together with
// its state and with what it takes from the C library. It is linked, and never run.
#include "tarsus/link.h"

static tarsus_board board;
static tarsus_controller controller;
static tarsus_link link;
static uint8_t reply[TARSUS_MAX_FRAME];

void footprint(uint8_t byte);

void footprint(uint8_t byte) {
  tarsus_controller_init(&controller, &board);
  tarsus_link_init(&link, &controller, 0);
  tarsus_link_receive(&link, byte, reply);
  tarsus_controller_tick(&controller, TARSUS_TICK_US);
}

// The core's board on a Pico.
#ifndef TARSUS_PICO_BOARD_H
#define TARSUS_PICO_BOARD_H

#include "tarsus/controller.h"

// The pins that differ between a leg's board and a whole robot's.
typedef struct {
  uint8_t first_pulse, pulse_count;
  uint8_t motor_count;
  uint8_t switch_count, switches[TARSUS_MAX_SWITCHES];
} pico_pins;

tarsus_board pico_board(pico_pins *pins);

// A pin that a switch or a jumper may join to ground.
void pico_pull_up(unsigned pin);

// The microseconds since `*ticked_at` if a tick is due, or else 0. The first call starts the chip's
// watchdog, and later ones feed it: a hung program must not leave a motor driven.
uint32_t pico_tick_due(uint32_t *ticked_at);

#endif

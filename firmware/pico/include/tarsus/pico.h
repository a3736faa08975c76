// The Raspberry Pi Pico port. Call one of these from main(); docs/pico.md has the pins.
#ifndef TARSUS_PICO_H
#define TARSUS_PICO_H

#include <stddef.h>

// One leg on the leg link, for `--hardware mcu`. It is in the library tarsus_leg.
_Noreturn void tarsus_pico_run_leg(void);

// A whole robot as a micro-ROS node on USB. It is in the library tarsus_node, and takes both cores.
_Noreturn void tarsus_pico_run_node(const char *name_space, size_t domain_id);

#endif

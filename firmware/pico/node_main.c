// The node runs on core 0, and the controller on core 1, where no ping can hold it up.
#include "board.h"
#include "node.h"
#include "pico/multicore.h"
#include "pico/mutex.h"
#include "pico/stdlib.h"
#include "platform.h"
#include "tarsus/pico.h"
#include "transport.h"

#define BREATH_US 100  // after each tick, so that core 0 gets the lock even if ticks overrun

static pico_pins pins = {
    .pulse_count = 18, .switch_count = 8, .switches = {18, 19, 20, 21, 22, 26, 27, 28}};
static tarsus_controller controller;
static mutex_t mutex;

uint32_t tarsus_platform_millis(void) { return to_ms_since_boot(get_absolute_time()); }

void tarsus_platform_sleep(uint32_t milliseconds) { sleep_ms(milliseconds); }

void tarsus_platform_lock(void) { mutex_enter_blocking(&mutex); }

void tarsus_platform_unlock(void) { mutex_exit(&mutex); }

static void keep_ticking(void) {
  for (uint32_t ticked_at = time_us_32();;) {
    const uint32_t elapsed = pico_tick_due(&ticked_at);
    if (elapsed == 0) continue;
    tarsus_platform_lock();
    tarsus_controller_tick(&controller, elapsed);
    tarsus_platform_unlock();
    busy_wait_us_32(BREATH_US);
  }
}

void tarsus_pico_run_node(const char *name_space, size_t domain_id) {
  // Core 1's usual stack lies just under core 0's, which micro-ROS outgrows.
  static uint32_t stack[1024] __attribute__((aligned(8)));
  static tarsus_board board;
  static tarsus_node node;
  board = pico_board(&pins);
  mutex_init(&mutex);
  tarsus_controller_init(&controller, &board);
  tarsus_node_init(&node, &controller, name_space, domain_id);
  multicore_launch_core1_with_stack(keep_ticking, stack, sizeof stack);
  pico_transport_start();
  for (;;) tarsus_node_step(&node);
}

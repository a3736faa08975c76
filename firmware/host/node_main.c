// The micro-ROS node on this computer: DDS in place of the agent, and a board that is only memory.
//
//   node [NAMESPACE]
//
// SIGUSR1 takes the agent away, or brings it back. SIGUSR2 closes the foot switches, or opens them.
#define _POSIX_C_SOURCE 200809L

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <time.h>

#include "board.h"
#include "node.h"
#include "platform.h"

const bool tarsus_transport_receives_in_place = false;

static tarsus_host host;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static atomic_bool is_ending, is_agent_away, are_switches_closed;
static int64_t epoch_offset;

static int64_t nanos(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return (int64_t)time.tv_sec * 1000000000 + time.tv_nsec;
}

uint32_t tarsus_platform_millis(void) { return (uint32_t)(nanos(CLOCK_MONOTONIC) / 1000000); }

void tarsus_platform_sleep(uint32_t milliseconds) {
  nanosleep(&(struct timespec){milliseconds / 1000, milliseconds % 1000 * 1000000L}, NULL);
}

void tarsus_platform_lock(void) { pthread_mutex_lock(&mutex); }

void tarsus_platform_unlock(void) { pthread_mutex_unlock(&mutex); }

bool tarsus_agent_answers(int timeout_ms, uint8_t attempts) {
  if (!is_agent_away) return true;
  tarsus_platform_sleep((uint32_t)timeout_ms * attempts);
  return false;
}

bool tarsus_agent_sync_time(int timeout_ms) {
  if (!tarsus_agent_answers(timeout_ms, 1)) return false;
  epoch_offset = nanos(CLOCK_REALTIME) - nanos(CLOCK_MONOTONIC);
  return true;
}

int64_t tarsus_agent_epoch_nanos(void) { return nanos(CLOCK_MONOTONIC) + epoch_offset; }

void tarsus_agent_abandon(rcl_context_t *context) { (void)context; }

static void *keep_ticking(void *unused) {
  for (int64_t before = nanos(CLOCK_MONOTONIC); !is_ending;) {
    tarsus_platform_sleep(TARSUS_TICK_US / 1000);
    const int64_t now = nanos(CLOCK_MONOTONIC);
    tarsus_platform_lock();
    host.pins.switches = are_switches_closed ? 0xFF : 0;
    tarsus_host_run(&host, 1, (uint32_t)((now - before) / 1000));
    tarsus_platform_unlock();
    before = now;
  }
  return unused;
}

static void on_signal(int number) {
  if (number == SIGUSR1) {
    is_agent_away = !is_agent_away;
  } else if (number == SIGUSR2) {
    are_switches_closed = !are_switches_closed;
  } else {
    is_ending = true;
  }
}

int main(int count, char **words) {
  static const char *const names[] = {"waiting", "available", "connected", "disconnected"};
  static const int signals[] = {SIGINT, SIGTERM, SIGUSR1, SIGUSR2};
  static tarsus_node node;
  for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
    sigaction(signals[i], &(struct sigaction){.sa_handler = on_signal}, NULL);
  }
  tarsus_host_init(&host, 0);
  tarsus_node_init(&node, &host.controller, count > 1 ? words[1] : "", RCL_DEFAULT_DOMAIN_ID);
  pthread_t ticker;
  if (pthread_create(&ticker, NULL, keep_ticking, NULL) != 0) return 1;
  while (!is_ending) {
    const tarsus_connection before = node.connection;
    tarsus_node_step(&node);
    if (node.connection != before) {
      printf("agent %s\n", names[node.connection]);
      fflush(stdout);
    }
  }
  tarsus_topics_destroy(&node.topics);
  return pthread_join(ticker, NULL);
}

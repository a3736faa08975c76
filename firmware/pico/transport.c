// micro-ROS on the Pico's USB serial port.
#include "transport.h"

#include <rmw_microros/rmw_microros.h>
#include <time.h>
#include <unistd.h>
#include <uxr/client/config.h>

#include "pico/stdio/driver.h"
#include "pico/stdio_usb.h"
#include "pico/stdlib.h"
#include "platform.h"
#include "tarsus_robot.h"

_Static_assert(TARSUS_NEEDED_MTU <= UXR_CONFIG_CUSTOM_TRANSPORT_MTU,
               "this robot's joint_states do not fit; build micro-ROS with a larger MTU");

const bool tarsus_transport_receives_in_place = true;

// micro-ROS expects these two of the C library.
int clock_gettime(clockid_t clock, struct timespec *time) {
  (void)clock;
  const uint64_t now = time_us_64();
  *time = (struct timespec){(time_t)(now / 1000000), (long)(now % 1000000 * 1000)};
  return 0;
}

int usleep(useconds_t microseconds) {
  sleep_us(microseconds);
  return 0;
}

// The port stays open from the start, or each ping would make it vanish from the computer.
static bool leave_as_it_is(struct uxrCustomTransport *transport) {
  (void)transport;
  return true;
}

// The driver is used directly, as stdio would turn each LF into CR LF.
static size_t write_usb(struct uxrCustomTransport *transport, const uint8_t *bytes, size_t size,
                        uint8_t *error) {
  (void)transport;
  (void)error;
  stdio_usb.out_chars((const char *)bytes, (int)size);
  return size;
}

static size_t read_usb(struct uxrCustomTransport *transport, uint8_t *bytes, size_t size,
                       int timeout_ms, uint8_t *error) {
  (void)transport;
  const absolute_time_t deadline = make_timeout_time_ms(timeout_ms > 0 ? (uint32_t)timeout_ms : 0);
  do {
    const int count = stdio_usb.in_chars((char *)bytes, (int)size);
    if (count > 0) return (size_t)count;
    busy_wait_us_32(50);  // the USB stack runs only while the driver is free
  } while (!time_reached(deadline));
  *error = 1;
  return 0;
}

void pico_transport_start(void) {
  stdio_usb_init();
  stdio_set_driver_enabled(&stdio_usb, false);
  rmw_uros_set_custom_transport(true, NULL, leave_as_it_is, leave_as_it_is, write_usb, read_usb);
}

bool tarsus_agent_answers(int timeout_ms, uint8_t attempts) {
  return rmw_uros_ping_agent(timeout_ms, attempts) == RMW_RET_OK;
}

bool tarsus_agent_sync_time(int timeout_ms) {
  return rmw_uros_sync_session(timeout_ms) == RMW_RET_OK;
}

int64_t tarsus_agent_epoch_nanos(void) { return rmw_uros_epoch_nanos(); }

void tarsus_agent_abandon(rcl_context_t *context) {
#if __has_include(<rmw_microros/timing.h>)
  rmw_uros_set_context_entity_destroy_session_timeout(rcl_context_get_rmw_context(context), 0);
#else
  (void)context;  // an older micro-ROS waits a second for each entity
#endif
}

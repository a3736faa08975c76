// When the node gives Mrowa's hobby servos their torque, and when it takes it away.
#include <math.h>

#include "body.h"
#include "check.h"
#include "tarsus_robot.h"

static tarsus_host host;
static tarsus_body body = {.controller = &host.controller};
static uint32_t now = 1000;

// The number of servos that then get pulses.
static int run(uint32_t milliseconds, const double *command) {
  for (const uint32_t end = now + milliseconds; now < end; now++) {
    tarsus_body_power_up(&body, now);
    if (command && now % 5 == 0) tarsus_body_command(&body, command, TARSUS_JOINT_COUNT, now);
    tarsus_body_rest_if_idle(&body, now);
    tarsus_host_run(&host, 1, TARSUS_TICK_US);
  }
  int powered = 0;
  for (int i = 0; i < TARSUS_JOINT_COUNT; i++) powered += host.pins.outputs[i].is_powered;
  return powered;
}

int main(void) {
  double sitting[TARSUS_JOINT_COUNT], raised[TARSUS_JOINT_COUNT], told[TARSUS_JOINT_COUNT];
  for (int i = 0; i < TARSUS_JOINT_COUNT; i++) sitting[i] = raised[i] = tarsus_rest[i];
  raised[1] -= 0.5;
  tarsus_host_init(&host, 0);
  CHECK(tarsus_controller_configure(&host.controller, &tarsus_robot));

  // Leg by leg, deaf to commands, and with no positions for the walker yet.
  for (int legs = 1; legs <= 6; legs++) {
    CHECK(run(300, raised) == 3 * legs);
    CHECK(!tarsus_body_positions(&body, told));
  }
  run(100, NULL);
  CHECK(tarsus_body_positions(&body, told) && told[1] == sitting[1]);

  // Silence leaves a standing robot its torque, and takes that of a sitting one.
  run(1500, raised);
  CHECK(run(5000, NULL) == 18);
  CHECK(tarsus_body_positions(&body, told) && fabs(told[1] - raised[1]) < 1e-5);
  run(1500, sitting);
  CHECK(run(1500, NULL) == 18);
  CHECK(run(1000, NULL) == 0);

  // A command that is too short wakes nothing. A good one starts from where the joints were left.
  const char *joint;
  tarsus_body_command(&body, raised, TARSUS_JOINT_COUNT - 1, now);
  CHECK(run(50, NULL) == 0 && tarsus_body_fault(&body, now, &joint) != NULL);
  CHECK(run(50, raised) == 18);
  CHECK(tarsus_body_positions(&body, told) && fabs(told[1] - sitting[1]) < 0.03);
  puts("passed");
  return 0;
}

#include "board.h"

#include <math.h>
#include <string.h>

// The motor model is a geared DC motor, in shares of its stall torque and its free speed:
//   SPIN_UP * d(speed)/dt = duty - speed - friction - load
#define SPIN_UP 0.0125f  // seconds, as in mujoco_sim
#define FRICTION 0.02f
#define ENCODER_STEP (6.28318530718f / 4096)

static tarsus_host_output *output_of(void *context, uint8_t output) {
  return &((tarsus_host *)context)->pins.outputs[output];
}

static bool prepare(void *context, const tarsus_settings *settings) {
  for (unsigned i = 0; i < settings->joint_count && settings->drive != TARSUS_DYNAMIXEL; i++) {
    if (settings->joints[i].output >= TARSUS_MAX_JOINTS) return false;
  }
  for (uint8_t i = 0; i < TARSUS_MAX_JOINTS; i++) {
    tarsus_host_output *output = output_of(context, i);
    output->is_powered = false;
    output->duty = output->pulse = output->current = 0;
  }
  return true;
}

static uint8_t read_switches(void *context) { return ((tarsus_host *)context)->pins.switches; }

static void send_pulse(void *context, uint8_t output, float microseconds) {
  output_of(context, output)->pulse = microseconds;
  output_of(context, output)->is_powered = microseconds > 0;
}

static tarsus_motor_reading read_motor(void *context, uint8_t output) {
  const tarsus_host_output *motor = output_of(context, output);
  return (tarsus_motor_reading){ENCODER_STEP * roundf(motor->angle / ENCODER_STEP), motor->current};
}

static void drive_motor(void *context, uint8_t output, bool powered, float duty) {
  output_of(context, output)->is_powered = powered;
  output_of(context, output)->duty = duty;
}

static void send_to_servos(void *context, const uint8_t *bytes, size_t size) {
  tarsus_host_pins *pins = &((tarsus_host *)context)->pins;
  memcpy(pins->sent, bytes, size);
  pins->sent_size = (uint32_t)size;
}

static int receive_from_servos(void *context) {
  tarsus_host_pins *pins = &((tarsus_host *)context)->pins;
  if (pins->received_size == 0) return -1;
  const uint8_t byte = pins->received[0];
  memmove(pins->received, pins->received + 1, --pins->received_size);
  return byte;
}

static void turn_motor(tarsus_host *host, const tarsus_joint_settings *wiring, float dt) {
  tarsus_host_output *motor = output_of(host, wiring->output);
  const float free_speed = wiring->free_speed * fabsf(wiring->scale);
  if (motor->is_blocked) motor->speed = 0;
  const float torque = motor->is_powered ? motor->duty - motor->speed / free_speed : 0;
  motor->current = torque * motor->strength * wiring->stall_current;
  if (motor->is_blocked || host->pins.is_moved_outside) return;
  const float gain = free_speed * dt / SPIN_UP;
  const float speed = motor->speed + gain * (torque - motor->load);
  motor->speed = copysignf(fmaxf(fabsf(speed) - gain * FRICTION, 0), speed);
  motor->angle += motor->speed * dt;
}

size_t tarsus_host_size(void) { return sizeof(tarsus_host); }

void tarsus_host_init(tarsus_host *host, uint8_t address) {
  host->board = (tarsus_board){host,       prepare,     read_switches,  send_pulse,
                               read_motor, drive_motor, send_to_servos, receive_from_servos};
  prepare(host, &(tarsus_settings){0});
  for (uint8_t i = 0; i < TARSUS_MAX_JOINTS; i++) output_of(host, i)->strength = 1;
  tarsus_controller_init(&host->controller, &host->board);
  tarsus_link_init(&host->link, &host->controller, address);
}

uint32_t tarsus_host_run(tarsus_host *host, uint32_t ticks, uint32_t tick_us) {
  const tarsus_settings *settings = &host->controller.settings;
  uint32_t ran = 0;
  for (host->pins.sent_size = 0; ran < ticks && host->pins.sent_size == 0; ran++) {
    tarsus_controller_tick(&host->controller, tick_us);
    for (unsigned i = 0; i < settings->joint_count && settings->drive == TARSUS_MOTORS; i++) {
      turn_motor(host, &settings->joints[i], (float)tick_us * 1e-6f);
    }
  }
  return ran;
}

size_t tarsus_host_receive(tarsus_host *host, const uint8_t *bytes, size_t size,
                           uint8_t reply[TARSUS_MAX_FRAME]) {
  size_t reply_size = 0;
  for (size_t i = 0; i < size; i++) {
    const size_t replied = tarsus_link_receive(&host->link, bytes[i], reply);
    if (replied > 0) reply_size = replied;
  }
  return reply_size;
}

const tarsus_settings *tarsus_host_settings(const tarsus_host *host) {
  return &host->controller.settings;
}

float tarsus_host_goal(const tarsus_host *host, unsigned joint) {
  return host->controller.joints[joint].curve.position;
}

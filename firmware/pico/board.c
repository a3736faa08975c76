#include "board.h"

#include <math.h>

#include "half_duplex.h"
#include "hardware/clocks.h"
#include "hardware/gpio.h"
#include "hardware/pio.h"
#include "hardware/pwm.h"
#include "hardware/spi.h"
#include "hardware/timer.h"
#include "hardware/watchdog.h"

// The motor current at which a current amplifier gives 3.3 V. It gives half of that at 0 A.
#ifndef TARSUS_FULL_SCALE_AMPERES
#define TARSUS_FULL_SCALE_AMPERES 2.0f
#endif

enum { FIRST_MOTOR_PIN = 10, ADC_RX = 16, ADC_SELECT = 17, ADC_CLOCK = 18, ADC_TX = 19 };
enum { FIRST_CURRENT_CHANNEL = 4 };  // of the MCP3208; the encoders come first
enum { PWM_PINS = 16 };              // beyond these the slices repeat, so the PIO makes the pulse
enum { TICKS_PER_US = 3, PULSE_PERIOD_US = 20000, MOTOR_HZ = 5000, MOTOR_STEPS = 1000 };
enum { HUNG_AFTER_MS = 250 };

static const half_duplex servo_line = {.uart = 1, .tx = 4, .rx = 5, .direction = 3};

static float divider_for(float hertz) { return (float)clock_get_hz(clk_sys) / hertz; }

static void start_pwm(unsigned pin, float hertz, uint16_t steps) {
  const unsigned slice = pwm_gpio_to_slice_num(pin);
  pwm_set_gpio_level(pin, 0);
  pwm_set_clkdiv(slice, divider_for(hertz));
  pwm_set_wrap(slice, (uint16_t)(steps - 1));
  pwm_set_enabled(slice, true);
  gpio_set_function(pin, GPIO_FUNC_PWM);
}

// Each word that the state machine is given makes one pulse, of that many ticks plus two.
static void start_pio_pulses(unsigned pin) {
  const uint16_t code[] = {(uint16_t)pio_encode_pull(false, true),
                           (uint16_t)pio_encode_mov(pio_x, pio_osr),
                           (uint16_t)pio_encode_set(pio_pins, 1), (uint16_t)pio_encode_jmp_x_dec(3),
                           (uint16_t)pio_encode_set(pio_pins, 0)};
  const pio_program_t program = {.instructions = code, .length = count_of(code), .origin = -1};
  const unsigned machine = pin - PWM_PINS, start = (unsigned)pio_add_program(pio0, &program);
  pio_sm_config config = pio_get_default_sm_config();
  sm_config_set_wrap(&config, start, start + count_of(code) - 1);
  sm_config_set_set_pins(&config, pin, 1);
  sm_config_set_clkdiv(&config, divider_for(TICKS_PER_US * 1e6f));
  pio_sm_claim(pio0, machine);
  pio_gpio_init(pio0, pin);
  pio_sm_set_consecutive_pindirs(pio0, machine, pin, 1, true);
  pio_sm_init(pio0, machine, start, &config);
  pio_sm_set_enabled(pio0, machine, true);
}

static void start_pulses(unsigned pin) {
  if (pin < PWM_PINS) {
    start_pwm(pin, TICKS_PER_US * 1e6f, TICKS_PER_US * PULSE_PERIOD_US);
  } else if (!pio_sm_is_claimed(pio0, pin - PWM_PINS)) {
    start_pio_pulses(pin);
  }
}

static void start_adc(void) {
  spi_init(spi0, 1000000);
  gpio_set_function(ADC_RX, GPIO_FUNC_SPI);
  gpio_set_function(ADC_CLOCK, GPIO_FUNC_SPI);
  gpio_set_function(ADC_TX, GPIO_FUNC_SPI);
  gpio_pull_up(ADC_RX);
  gpio_init(ADC_SELECT);
  gpio_put(ADC_SELECT, true);
  gpio_set_dir(ADC_SELECT, GPIO_OUT);
}

// From -1 to 1. NaN if the chip is absent, which shows in the null bit before its twelve.
static float read_adc(unsigned channel) {
  const uint8_t question[] = {(uint8_t)(0x06 | channel >> 2), (uint8_t)(channel << 6), 0};
  uint8_t answer[sizeof question];
  gpio_put(ADC_SELECT, false);
  spi_write_read_blocking(spi0, question, answer, sizeof question);
  gpio_put(ADC_SELECT, true);
  if (answer[1] & 0x10) return NAN;
  return (float)((answer[1] & 0x0F) << 8 | answer[2]) / 2048 - 1;
}

static bool prepare(void *context, const tarsus_settings *settings) {
  const pico_pins *pins = context;
  const bool has_motors = settings->drive == TARSUS_MOTORS;
  for (unsigned i = 0; i < settings->joint_count && settings->drive != TARSUS_DYNAMIXEL; i++) {
    if (settings->joints[i].output >= (has_motors ? pins->motor_count : pins->pulse_count)) {
      return false;
    }
  }
  for (unsigned pin = 0; pin < PWM_PINS; pin++) pwm_set_gpio_level(pin, 0);
  if (settings->drive == TARSUS_DYNAMIXEL) {
    half_duplex_open(&servo_line, settings->baud);
    return true;
  }
  if (has_motors) start_adc();
  for (unsigned i = 0; i < settings->joint_count; i++) {
    const unsigned output = settings->joints[i].output;
    if (has_motors) {
      start_pwm(FIRST_MOTOR_PIN + 2 * output, MOTOR_HZ * MOTOR_STEPS, MOTOR_STEPS);
      start_pwm(FIRST_MOTOR_PIN + 2 * output + 1, MOTOR_HZ * MOTOR_STEPS, MOTOR_STEPS);
    } else {
      start_pulses(pins->first_pulse + output);
    }
  }
  return true;
}

static uint8_t read_switches(void *context) {
  const pico_pins *pins = context;
  unsigned closed = 0;
  for (unsigned i = 0; i < pins->switch_count; i++) {
    if (!gpio_get(pins->switches[i])) closed |= 1u << i;
  }
  return (uint8_t)closed;
}

static void send_pulse(void *context, uint8_t output, float microseconds) {
  const unsigned pin = ((const pico_pins *)context)->first_pulse + output;
  const uint16_t ticks = (uint16_t)(microseconds * TICKS_PER_US + 0.5f);
  if (pin < PWM_PINS) {
    pwm_set_gpio_level(pin, ticks);
  } else if (ticks > 2) {
    pio_sm_put(pio0, pin - PWM_PINS, ticks - 2u);
  }
}

static tarsus_motor_reading read_motor(void *context, uint8_t output) {
  (void)context;
  const float angle = 3.14159265f * read_adc(output);
  return (tarsus_motor_reading){
      angle, TARSUS_FULL_SCALE_AMPERES * read_adc(FIRST_CURRENT_CHANNEL + (unsigned)output)};
}

// With both inputs low the bridge brakes, so its mean voltage follows the duty.
static void drive_motor(void *context, uint8_t output, bool powered, float duty) {
  (void)context;
  const uint16_t level = powered ? (uint16_t)(fabsf(duty) * MOTOR_STEPS) : 0;
  pwm_set_both_levels(pwm_gpio_to_slice_num(FIRST_MOTOR_PIN + 2u * output), duty > 0 ? level : 0,
                      duty > 0 ? 0 : level);
}

static void send_to_servos(void *context, const uint8_t *bytes, size_t size) {
  (void)context;
  half_duplex_send(&servo_line, bytes, size);
}

static int receive_from_servos(void *context) {
  (void)context;
  return half_duplex_receive(&servo_line);
}

void pico_pull_up(unsigned pin) {
  gpio_init(pin);
  gpio_pull_up(pin);
}

tarsus_board pico_board(pico_pins *pins) {
  for (unsigned i = 0; i < pins->switch_count; i++) pico_pull_up(pins->switches[i]);
  return (tarsus_board){pins,       prepare,     read_switches,  send_pulse,
                        read_motor, drive_motor, send_to_servos, receive_from_servos};
}

uint32_t pico_tick_due(uint32_t *ticked_at) {
  static bool is_watched;
  if (!is_watched) watchdog_enable(HUNG_AFTER_MS, true);
  is_watched = true;
  const uint32_t elapsed = time_us_32() - *ticked_at;
  if (elapsed < TARSUS_TICK_US) return 0;
  *ticked_at += elapsed;
  watchdog_update();
  return elapsed;
}

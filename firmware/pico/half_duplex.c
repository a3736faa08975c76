#include "half_duplex.h"

#include "hardware/gpio.h"
#include "hardware/irq.h"
#include "hardware/uart.h"

// The UART's own 32 bytes last a third of a millisecond, which is less than one IK takes.
#define RING_SIZE 1024u

static struct {
  volatile uint8_t bytes[RING_SIZE];
  volatile uint32_t written, read;
} rings[2];

static void drain(unsigned index) {
  uart_inst_t *uart = uart_get_instance(index);
  while (uart_is_readable(uart)) {
    const uint8_t byte = (uint8_t)uart_getc(uart);
    if (rings[index].written - rings[index].read < RING_SIZE) {
      rings[index].bytes[rings[index].written % RING_SIZE] = byte;
      rings[index].written++;
    }
  }
}

static void on_uart0(void) { drain(0); }

static void on_uart1(void) { drain(1); }

void half_duplex_open(const half_duplex *line, uint32_t baud) {
  uart_inst_t *uart = uart_get_instance(line->uart);
  const unsigned irq = line->uart == 0 ? UART0_IRQ : UART1_IRQ;
  gpio_init(line->direction);
  gpio_set_dir(line->direction, GPIO_OUT);
  uart_init(uart, baud);
  gpio_set_function(line->tx, GPIO_FUNC_UART);
  gpio_set_function(line->rx, GPIO_FUNC_UART);
  gpio_pull_up(line->rx);  // the transceiver lets go of it while it sends
  irq_set_exclusive_handler(irq, line->uart == 0 ? on_uart0 : on_uart1);
  irq_set_enabled(irq, true);
  uart_set_irq_enables(uart, true, false);
}

void half_duplex_send(const half_duplex *line, const uint8_t *bytes, size_t size) {
  uart_inst_t *uart = uart_get_instance(line->uart);
  gpio_put(line->direction, true);
  uart_write_blocking(uart, bytes, size);
  uart_tx_wait_blocking(uart);
  gpio_put(line->direction, false);
}

bool half_duplex_has_byte(const half_duplex *line) {
  return rings[line->uart].read != rings[line->uart].written;
}

int half_duplex_receive(const half_duplex *line) {
  if (!half_duplex_has_byte(line)) return -1;
  const uint8_t byte = rings[line->uart].bytes[rings[line->uart].read % RING_SIZE];
  rings[line->uart].read++;
  return byte;
}

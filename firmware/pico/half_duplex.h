// A UART behind a transceiver that either sends or listens.
#ifndef TARSUS_HALF_DUPLEX_H
#define TARSUS_HALF_DUPLEX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint8_t uart;  // 0 or 1
  uint8_t tx, rx;
  uint8_t direction;  // high while it sends
} half_duplex;

void half_duplex_open(const half_duplex *line, uint32_t baud);
// Returns when the last bit has left.
void half_duplex_send(const half_duplex *line, const uint8_t *bytes, size_t size);
bool half_duplex_has_byte(const half_duplex *line);
// The next byte, or -1.
int half_duplex_receive(const half_duplex *line);

#endif

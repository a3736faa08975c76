// What the C tests and the fuzzer share.
#ifndef TARSUS_TESTS_CHECK_H
#define TARSUS_TESTS_CHECK_H

#include <stdio.h>
#include <stdlib.h>

#include "board.h"

#define CHECK(condition)                                                      \
  do {                                                                        \
    if (!(condition)) {                                                       \
      fprintf(stderr, "%s:%d: not so: %s\n", __FILE__, __LINE__, #condition); \
      abort();                                                                \
    }                                                                         \
  } while (0)

// Feeds arbitrary bytes to a leg controller, and aborts if it does anything unsafe.
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#endif

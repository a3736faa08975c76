#ifndef TARSUS_NUMBERS_H
#define TARSUS_NUMBERS_H

#include <stdbool.h>

#define TAU 6.28318530718f

static inline float lesser(float a, float b) { return a < b ? a : b; }

static inline float greater(float a, float b) { return a > b ? a : b; }

static inline float clamp(float value, float low, float high) {
  return lesser(greater(value, low), high);
}

// False for NaN.
static inline bool within(float value, float low, float high) {
  return value >= low && value <= high;
}

#endif

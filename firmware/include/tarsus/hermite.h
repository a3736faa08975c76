// A joint's way to its target: a cubic Hermite curve that starts with the speed that the joint has.
#ifndef TARSUS_HERMITE_H
#define TARSUS_HERMITE_H

typedef enum {
  TARSUS_PASS,  // one target of a stream, which is reached at the mean speed of the way there
  TARSUS_STOP,  // reached at rest
} tarsus_arrival;

typedef struct {
  float position, velocity;
  float start, target;
  float start_slope, end_slope;  // speeds, times the duration
  float duration, elapsed;
  float max_speed;
} tarsus_curve;

void tarsus_curve_rest_at(tarsus_curve *curve, float position);

// The move takes longer than `seconds` if `max_speed` demands it.
void tarsus_curve_aim(tarsus_curve *curve, float target, float seconds, tarsus_arrival arrival,
                      float max_speed);

// Come to rest within `seconds`, and not beyond the target.
void tarsus_curve_brake(tarsus_curve *curve, float seconds);

void tarsus_curve_advance(tarsus_curve *curve, float dt);

#endif

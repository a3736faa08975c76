#include "tarsus/hermite.h"

#include <math.h>

#include "numbers.h"

#define SHORTEST 0.001f  // seconds
// A start slope of up to three times the distance never overshoots (Fritsch and Carlson). This much
// more, in rad, lets a joint turn round smoothly, and swings out by at most 4/27 of it.
#define TURNING_SLOPE 0.1f

void tarsus_curve_rest_at(tarsus_curve *curve, float position) {
  *curve = (tarsus_curve){.position = position, .start = position, .target = position};
}

void tarsus_curve_aim(tarsus_curve *curve, float target, float seconds, tarsus_arrival arrival,
                      float max_speed) {
  const float distance = target - curve->position;
  const float peak_over_mean = arrival == TARSUS_STOP ? 1.5f : 1;
  const float quickest = peak_over_mean * fabsf(distance) / max_speed;
  curve->duration = greater(greater(seconds, SHORTEST), quickest);
  curve->elapsed = 0;
  curve->start = curve->position;
  curve->target = target;
  curve->start_slope =
      clamp(curve->velocity * curve->duration, lesser(3 * distance, 0) - TURNING_SLOPE,
            greater(3 * distance, 0) + TURNING_SLOPE);
  curve->end_slope = arrival == TARSUS_STOP ? 0 : distance;
  curve->max_speed = max_speed;
}

void tarsus_curve_brake(tarsus_curve *curve, float seconds) {
  if (curve->velocity == 0) {
    tarsus_curve_rest_at(curve, curve->position);
    return;
  }
  const float here = curve->position, target = curve->target;
  const float coasted = here + curve->velocity * seconds / 2;
  const float end = clamp(coasted, lesser(here, target), greater(here, target));
  tarsus_curve_aim(curve, end, seconds, TARSUS_STOP, curve->max_speed);
}

// p(s) = start + (3 s^2 - 2 s^3) distance + s (1 - s)^2 start_slope - s^2 (1 - s) end_slope
void tarsus_curve_advance(tarsus_curve *curve, float dt) {
  float wanted = curve->target;
  curve->elapsed = lesser(curve->elapsed + dt, curve->duration);
  if (curve->elapsed < curve->duration) {
    const float s = curve->elapsed / curve->duration, rest = 1 - s;
    wanted = curve->start + (s * s * (3 - 2 * s) * (curve->target - curve->start) +
                             s * rest * (rest * curve->start_slope - s * curve->end_slope));
  }
  const float before = curve->position, stride = curve->max_speed * dt;
  curve->position = clamp(wanted, before - stride, before + stride);
  curve->velocity = (curve->position - before) / dt;
}

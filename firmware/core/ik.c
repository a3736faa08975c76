#include "tarsus/ik.h"

#include <math.h>

#include "numbers.h"

#define FARTHEST 1000.0f  // metres
#define ROUNDING 1e-6f

enum { HIP, THIGH, KNEE };

typedef struct {
  float u, w;
} plane_point;

typedef struct {
  float thigh, knee;
} arm_angles;

// The same direction, within half a turn of the middle of the joint's range.
static float unwrap(const tarsus_leg *leg, int joint, float angle) {
  const float middle = (leg->limits[joint][0] + leg->limits[joint][1]) / 2;
  return angle - TAU * floorf((angle - middle) / TAU + 0.5f);
}

static float limit(const tarsus_leg *leg, int joint, float angle) {
  return clamp(unwrap(leg, joint, angle), leg->limits[joint][0], leg->limits[joint][1]);
}

static bool allows(const tarsus_leg *leg, int joint, float angle) {
  return within(angle, leg->limits[joint][0], leg->limits[joint][1]);
}

// Points of the arm's plane count from the shoulder.
static plane_point foot_in_plane(const tarsus_leg *leg, arm_angles arm) {
  const float heading = leg->femur_zero + arm.thigh;
  const float shin = heading + leg->bend_zero + leg->knee_sense * arm.knee;
  return (plane_point){leg->femur * sinf(heading) + leg->tibia * sinf(shin),
                       leg->femur * cosf(heading) + leg->tibia * cosf(shin)};
}

static float bend_cosine(const tarsus_leg *leg, plane_point to) {
  const float femur = leg->femur, tibia = leg->tibia;
  return (to.u * to.u + to.w * to.w - femur * femur - tibia * tibia) / (2 * femur * tibia);
}

static float knee_for(const tarsus_leg *leg, float bend) {
  return leg->knee_sense * (bend - leg->bend_zero);
}

static float thigh_towards(const tarsus_leg *leg, plane_point to, float bend) {
  const float inner = atan2f(leg->tibia * sinf(bend), leg->femur + leg->tibia * cosf(bend));
  return atan2f(to.u, to.w) - inner - leg->femur_zero;
}

// Whether `a` is nearer to `to` than `b` is. |a - to|^2 - |b - to|^2 = (a - b).(a + b - 2 to),
// which keeps its precision when the two are close together.
static bool is_nearer(plane_point a, plane_point b, plane_point to) {
  return (a.u - b.u) * (a.u + b.u - 2 * to.u) + (a.w - b.w) * (a.w + b.w - 2 * to.w) < 0;
}

// The best lies where the knee alone is as right as it can be, or at a joint's limit.
static arm_angles nearest_in_plane(const tarsus_leg *leg, plane_point to) {
  const float best_bend = leg->bend_side * acosf(clamp(bend_cosine(leg, to), -1, 1));
  const float knees[] = {knee_for(leg, best_bend), leg->limits[KNEE][0], leg->limits[KNEE][1]};
  arm_angles candidates[5];
  for (int i = 0; i < 3; i++) {
    const float knee = limit(leg, KNEE, knees[i]);
    const float thigh = thigh_towards(leg, to, leg->bend_zero + leg->knee_sense * knee);
    candidates[i] = (arm_angles){limit(leg, THIGH, thigh), knee};
  }
  for (int i = 0; i < 2; i++) {
    const float thigh = leg->limits[THIGH][i], heading = leg->femur_zero + thigh;
    const float shin = atan2f(to.u - leg->femur * sinf(heading), to.w - leg->femur * cosf(heading));
    candidates[3 + i] = (arm_angles){thigh, limit(leg, KNEE, knee_for(leg, shin - heading))};
  }
  arm_angles best = candidates[0];
  plane_point best_foot = foot_in_plane(leg, best);
  for (int i = 1; i < 5; i++) {
    const plane_point foot = foot_in_plane(leg, candidates[i]);
    if (is_nearer(foot, best_foot, to)) {
      best = candidates[i];
      best_foot = foot;
    }
  }
  return best;
}

// Alternate between the best arm for the hip's angle, and the best hip for the arm.
static tarsus_reach nearest(const tarsus_leg *leg, float u, float n, float w, float angles[3]) {
  float hip = limit(leg, HIP, angles[HIP]), out = 0, up = 0;
  for (int rounds = fabsf(leg->offset) > 1e-9f ? 4 : 1; rounds > 0; rounds--) {
    const plane_point to = {u * cosf(hip) + n * sinf(hip) - leg->shoulder[0], w - leg->shoulder[1]};
    const arm_angles arm = nearest_in_plane(leg, to);
    const plane_point foot = foot_in_plane(leg, arm);
    out = leg->shoulder[0] + foot.u;
    up = leg->shoulder[1] + foot.w;
    if (out * leg->hip_side > 0) hip = limit(leg, HIP, atan2f(n, u) - atan2f(leg->offset, out));
    angles[THIGH] = arm.thigh;
    angles[KNEE] = arm.knee;
  }
  angles[HIP] = hip;
  const float along = u * cosf(hip) + n * sinf(hip), across = n * cosf(hip) - u * sinf(hip);
  const float miss = fabsf(along - out) + fabsf(across - leg->offset) + fabsf(w - up);
  return miss < ROUNDING ? TARSUS_REACHED : TARSUS_NEAREST;
}

tarsus_reach tarsus_leg_inverse(const tarsus_leg *leg, const float foot[3], float angles[3]) {
  float u = 0, n = 0, w = 0;
  for (int i = 0; i < 3; i++) {
    if (!within(foot[i], -FARTHEST, FARTHEST)) return TARSUS_REFUSED;
    const float from_hip = foot[i] - leg->hip[i];
    u += leg->axes[0][i] * from_hip;
    n += leg->axes[1][i] * from_hip;
    w += leg->axes[2][i] * from_hip;
  }
  const float out_squared = u * u + n * n - leg->offset * leg->offset;
  const float out = out_squared > 0 ? leg->hip_side * sqrtf(out_squared) : 0;
  angles[HIP] = unwrap(leg, HIP, atan2f(n, u) - atan2f(leg->offset, out));
  const plane_point to = {out - leg->shoulder[0], w - leg->shoulder[1]};
  const float cosine = bend_cosine(leg, to);
  if (out_squared > 0 && within(cosine, -1, 1)) {
    const float bend = leg->bend_side * acosf(cosine);
    angles[THIGH] = unwrap(leg, THIGH, thigh_towards(leg, to, bend));
    angles[KNEE] = unwrap(leg, KNEE, knee_for(leg, bend));
    if (allows(leg, HIP, angles[HIP]) && allows(leg, THIGH, angles[THIGH]) &&
        allows(leg, KNEE, angles[KNEE])) {
      return TARSUS_REACHED;
    }
  }
  return nearest(leg, u, n, w, angles);
}

bool tarsus_leg_is_valid(const tarsus_leg *leg) {
  for (int i = 0; i < 3; i++) {
    const float *axis = leg->axes[i], *range = leg->limits[i];
    if (!within(axis[0] * axis[0] + axis[1] * axis[1] + axis[2] * axis[2], 0.99f, 1.01f) ||
        !within(leg->hip[i], -100, 100) || !within(range[0], -4 * TAU, 4 * TAU) ||
        !within(range[1], range[0], 4 * TAU)) {
      return false;
    }
  }
  return within(leg->offset, -100, 100) && within(leg->shoulder[0], -100, 100) &&
         within(leg->shoulder[1], -100, 100) && within(leg->femur, 1e-4f, 100) &&
         within(leg->tibia, 1e-4f, 100) && within(leg->femur_zero, -TAU, TAU) &&
         within(leg->bend_zero, -TAU, TAU) && fabsf(leg->knee_sense) == 1 &&
         fabsf(leg->bend_side) == 1 && fabsf(leg->hip_side) == 1;
}

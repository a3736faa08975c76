// Inverse kinematics of the usual leg: a hip joint, then two parallel joints square to it.
//
// This is legged_core/legs/closed_form.py in single precision, which also works out the constants.
// The hip frame has w along the hip's axis, n along the other two axes at zero, and u = n x w.
#ifndef TARSUS_IK_H
#define TARSUS_IK_H

#include <stdbool.h>

typedef struct {
  float hip[3];       // a point of the hip's axis, in the robot's root frame
  float axes[3][3];   // u, n and w, in the root frame
  float offset;       // of the foot's plane along n
  float shoulder[2];  // the second joint's u and w
  float femur, tibia;
  float femur_zero, bend_zero;            // plane angles, from w to u, with the joints at zero
  float knee_sense, bend_side, hip_side;  // each 1 or -1; they choose one of the four solutions
  float limits[3][2];
} tarsus_leg;

typedef enum {
  TARSUS_REACHED,
  TARSUS_NEAREST,  // out of reach: the angles give the nearest position within the limits
  TARSUS_REFUSED,  // not finite, or over a kilometre away: the angles are left as they were
} tarsus_reach;

bool tarsus_leg_is_valid(const tarsus_leg *leg);

// `foot` is the centre of the foot's ball in the root frame, in metres.
tarsus_reach tarsus_leg_inverse(const tarsus_leg *leg, const float foot[3], float angles[3]);

#endif

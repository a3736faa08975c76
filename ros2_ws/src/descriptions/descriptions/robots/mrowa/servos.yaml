# All of this is ASSUMED, so run `tarsus calibrate mrowa` before the first step. An MG995 is taken
# to turn 120 degrees from 1000 to 2000 microseconds, and the right legs to mirror the left ones.
# It needs a Maestro of 18 or 24 channels, or two PCA9685s: 16 and 17 are the second's 0 and 1.
# servo angle from its centre = direction * gear_ratio * (joint angle - offset), in radians
format: 1
# Only --hardware mcu reads this: the robot's own leg controllers drive the MG995s' bare motors, in A.
# Leave it out if your servos still have their electronics, and they get pulses.
motors: {stall_current: 1.2, max_current: 1.0}
joints:
  leg1_coxa: {channel: 0, direction: 1, offset: 0, pulse_travel: 2.0944}
  leg1_femur: {channel: 1, direction: 1, offset: 0.5236, pulse_travel: 2.0944}
  leg1_tibia: {channel: 2, direction: 1, offset: -1.7453, pulse_travel: 2.0944}
  leg2_coxa: {channel: 3, direction: 1, offset: 0, pulse_travel: 2.0944}
  leg2_femur: {channel: 4, direction: 1, offset: 0.5236, pulse_travel: 2.0944}
  leg2_tibia: {channel: 5, direction: 1, offset: -1.7453, pulse_travel: 2.0944}
  leg3_coxa: {channel: 6, direction: 1, offset: 0, pulse_travel: 2.0944}
  leg3_femur: {channel: 7, direction: 1, offset: 0.5236, pulse_travel: 2.0944}
  leg3_tibia: {channel: 8, direction: 1, offset: -1.7453, pulse_travel: 2.0944}
  leg4_coxa: {channel: 9, direction: 1, offset: 0, pulse_travel: 2.0944}
  leg4_femur: {channel: 10, direction: -1, offset: 0.5236, pulse_travel: 2.0944}
  leg4_tibia: {channel: 11, direction: -1, offset: -1.7453, pulse_travel: 2.0944}
  leg5_coxa: {channel: 12, direction: 1, offset: 0, pulse_travel: 2.0944}
  leg5_femur: {channel: 13, direction: -1, offset: 0.5236, pulse_travel: 2.0944}
  leg5_tibia: {channel: 14, direction: -1, offset: -1.7453, pulse_travel: 2.0944}
  leg6_coxa: {channel: 15, direction: 1, offset: 0, pulse_travel: 2.0944}
  leg6_femur: {channel: 16, direction: -1, offset: 0.5236, pulse_travel: 2.0944}
  leg6_tibia: {channel: 17, direction: -1, offset: -1.7453, pulse_travel: 2.0944}

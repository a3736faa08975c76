format: 1
name: shellbot_base
kind: legged
urdf: shellbot_base.urdf.xacro

legs:
  leg1: {joints: [leg1_coxa, leg1_femur, leg1_tibia]}
  leg2: {joints: [leg2_coxa, leg2_femur, leg2_tibia]}
  leg3: {joints: [leg3_coxa, leg3_femur, leg3_tibia]}
  leg4: {joints: [leg4_coxa, leg4_femur, leg4_tibia]}
  leg5: {joints: [leg5_coxa, leg5_femur, leg5_tibia]}
  leg6: {joints: [leg6_coxa, leg6_femur, leg6_tibia]}

# The short thighs make its stride a matter of servo speed, so the swing is long and low.
walking:
  body_height: 0.166
  step_height: 0.016
  stride: 0.068
  swing_time: 0.42
  stance:
    leg1: [0.2650, 0.0234]
    leg2: [0.1122, 0.2412]
    leg3: [-0.1527, 0.2178]
    leg4: [-0.2650, -0.0234]
    leg5: [-0.1122, -0.2412]
    leg6: [0.1527, -0.2178]

held:
  fan: 0

gains:
  all: {full_torque_at: 0.16}  # the AX servos' default compliance slope: 32 steps, or 9°
  fan: {full_torque_at: 0.28}  # the same, after the gear

sensors:
  imu: true

servos: servos.yaml

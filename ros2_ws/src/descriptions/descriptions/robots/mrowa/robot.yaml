format: 1
name: mrowa
kind: legged
urdf: mrowa.urdf.xacro

legs:
  leg1: {joints: [leg1_coxa, leg1_femur, leg1_tibia]}
  leg2: {joints: [leg2_coxa, leg2_femur, leg2_tibia]}
  leg3: {joints: [leg3_coxa, leg3_femur, leg3_tibia]}
  leg4: {joints: [leg4_coxa, leg4_femur, leg4_tibia]}
  leg5: {joints: [leg5_coxa, leg5_femur, leg5_tibia]}
  leg6: {joints: [leg6_coxa, leg6_femur, leg6_tibia]}

walking:
  body_height: 0.12
  step_height: 0.04
  stride: 0.06
  swing_time: 0.34

sensors:
  imu: true
  foot_switches: true

servos: servos.yaml

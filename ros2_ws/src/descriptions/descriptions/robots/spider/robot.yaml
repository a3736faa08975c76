format: 1
name: spider
kind: legged
urdf: spider.urdf.xacro

legs:
  lf: {joints: [lf_coxa, lf_femur, lf_tibia]}
  lb: {joints: [lb_coxa, lb_femur, lb_tibia]}
  rb: {joints: [rb_coxa, rb_femur, rb_tibia]}
  rf: {joints: [rf_coxa, rf_femur, rf_tibia]}

walking:
  body_height: 0.06
  step_height: 0.02
  stride: 0.054
  swing_time: 0.25

sensors:
  imu: true
  lidar: {link: laser}

servos: servos.yaml

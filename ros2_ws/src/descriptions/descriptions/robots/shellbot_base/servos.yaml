# The IDs are the prototype's. Directions and offsets are ASSUMED: each horn goes on with its joint
# near the middle of its range. Run `tarsus calibrate shellbot_base` before the first step.
# servo angle from its centre = direction * gear_ratio * (joint angle - offset), in radians
format: 1
baud: 1000000
joints:
  fan: {id: 0, gear_ratio: 0.571429}  # 42 teeth on the servo drive 24 on each leg
  leg1_coxa: {id: 1}
  leg1_femur: {id: 2, offset: 0.5236}
  leg1_tibia: {id: 3, offset: 1.2217}
  leg2_coxa: {id: 4}
  leg2_femur: {id: 5, offset: 0.5236}
  leg2_tibia: {id: 6, offset: 1.2217}
  leg3_coxa: {id: 7}
  leg3_femur: {id: 8, offset: 0.5236}
  leg3_tibia: {id: 9, offset: 1.2217}
  leg4_coxa: {id: 10}
  leg4_femur: {id: 11, offset: 0.5236}
  leg4_tibia: {id: 12, offset: 1.2217}
  leg5_coxa: {id: 13}
  leg5_femur: {id: 14, offset: 0.5236}
  leg5_tibia: {id: 15, offset: 1.2217}
  leg6_coxa: {id: 16}
  leg6_femur: {id: 17, offset: 0.5236}
  leg6_tibia: {id: 18, offset: 1.2217}

# IDs 0 to 18 are the prototype's. The others, and all directions and offsets, are ASSUMED: each
# horn goes on with its joint near the middle of its range. Run `tarsus calibrate shellbot` first.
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
  upper1_shoulder: {id: 19}
  upper1_elbow: {id: 20, offset: 1.5708}
  upper2_shoulder: {id: 21}
  upper2_elbow: {id: 22, offset: 1.5708}
  upper3_shoulder: {id: 23}
  upper3_elbow: {id: 24, offset: 1.5708}
  upper4_shoulder: {id: 25}
  upper4_elbow: {id: 26, offset: 1.5708}
  upper5_shoulder: {id: 27}
  upper5_elbow: {id: 28, offset: 1.5708}
  upper6_shoulder: {id: 29}
  upper6_elbow: {id: 30, offset: 1.5708}

# Directions, offsets and limits are those of the robot's design report, for the one robot that it
# describes: run `tarsus calibrate spider` for yours. The report's mounting angles are in the URDF,
# so an offset here is only the error with which a horn went on. Its hips turn clockwise where the
# URDF's turn counter-clockwise. The channels, and 1000 to 2000 microseconds for the travel of
# 0.68 pi, are ASSUMED.
# servo angle from its centre = direction * gear_ratio * (joint angle - offset), in radians
format: 1
joints:
  lf_coxa:
    {channel: 0, direction: 1, offset: 0.12, limits: [-0.7854, 0.7854], pulse_travel: 2.1363}
  lf_femur:
    {channel: 1, direction: 1, offset: -0.02, limits: [-1.0681, 1.0481], pulse_travel: 2.1363}
  lf_tibia:
    {channel: 2, direction: -1, offset: 0.05, limits: [-1.0181, 1.0681], pulse_travel: 2.1363}
  lb_coxa:
    {channel: 3, direction: 1, offset: 0, limits: [-0.7854, 0.7854], pulse_travel: 2.1363}
  lb_femur:
    {channel: 4, direction: -1, offset: 0.02, limits: [-1.0481, 1.0681], pulse_travel: 2.1363}
  lb_tibia:
    {channel: 5, direction: 1, offset: 0.1, limits: [-0.9681, 0.9681], pulse_travel: 2.1363}
  rb_coxa:
    {channel: 6, direction: 1, offset: 0.21, limits: [-0.7854, 0.7854], pulse_travel: 2.1363}
  rb_femur:
    {channel: 7, direction: 1, offset: -0.1, limits: [-1.0681, 0.9681], pulse_travel: 2.1363}
  rb_tibia:
    {channel: 8, direction: -1, offset: 0.005, limits: [-1.0631, 1.0681], pulse_travel: 2.1363}
  rf_coxa:
    {channel: 9, direction: 1, offset: 0, limits: [-0.7854, 0.7854], pulse_travel: 2.1363}
  rf_femur:
    {channel: 10, direction: -1, offset: 0.02, limits: [-1.0481, 1.0681], pulse_travel: 2.1363}
  rf_tibia:
    {channel: 11, direction: 1, offset: 0.1, limits: [-0.9681, 1.0681], pulse_travel: 2.1363}

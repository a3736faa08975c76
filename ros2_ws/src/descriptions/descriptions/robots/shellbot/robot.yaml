format: 1
name: shellbot
kind: legged
urdf: shellbot.urdf.xacro

legs:
  leg1: {joints: [leg1_coxa, leg1_femur, leg1_tibia], foot_link: leg1_foot}
  leg2: {joints: [leg2_coxa, leg2_femur, leg2_tibia], foot_link: leg2_foot}
  leg3: {joints: [leg3_coxa, leg3_femur, leg3_tibia], foot_link: leg3_foot}
  leg4: {joints: [leg4_coxa, leg4_femur, leg4_tibia], foot_link: leg4_foot}
  leg5: {joints: [leg5_coxa, leg5_femur, leg5_tibia], foot_link: leg5_foot}
  leg6: {joints: [leg6_coxa, leg6_femur, leg6_tibia], foot_link: leg6_foot}

# The order of the commands, after the legs.
joints: [fan, upper1_shoulder, upper1_elbow, upper2_shoulder, upper2_elbow,
         upper3_shoulder, upper3_elbow, upper4_shoulder, upper4_elbow,
         upper5_shoulder, upper5_elbow, upper6_shoulder, upper6_elbow]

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

# While it walks, the upper shells are a closed dome.
held: {
  fan: 0,
  upper1_shoulder: -0.73304, upper1_elbow: 2.56563,
  upper2_shoulder: -0.73304, upper2_elbow: 2.56563,
  upper3_shoulder: -0.73304, upper3_elbow: 2.56563,
  upper4_shoulder: -0.73304, upper4_elbow: 2.56563,
  upper5_shoulder: -0.73304, upper5_elbow: 2.56563,
  upper6_shoulder: -0.73304, upper6_elbow: 2.56563,
}

gains:
  all: {full_torque_at: 0.08}  # an AX compliance slope of 16 steps; the default of 32 sags too far
  fan: {full_torque_at: 0.14}  # the same, after the gear

sensors:
  imu: true

servos: servos.yaml

# docs/shellbot.md explains this section. Angles are in radians.
shell:
  segments: [shell_lower1, shell_lower2, shell_lower3, shell_lower4, shell_lower5, shell_lower6,
             shell_upper1, shell_upper2, shell_upper3, shell_upper4, shell_upper5, shell_upper6]
  fan: fan
  max_speed: 0.3

  lower:  # a posture is [coxa, femur, tibia]
    rounds:
      - {fan: -0.30, posture: [-0.57, -0.10, 2.05]}
      - {fan: -1.03, posture: [-0.18, -0.05, 2.04]}
      - {fan: -1.68, posture: [0.46, 0.17, 1.74]}
      - {fan: -2.06822, posture: [0.81133, 0.40, 1.73]}
    step_height: 0.02
    lifted: [0.81133, 1.30, 1.29]
    closed: [0.81133, 2.26893, 0.08727]
    strokes:
      out: [[0.81133, 0.91, 1.45], [0.81133, 0.36, 2.35]]
      down: [[0.81133, 1.75, 0.45], [0.81133, 1.48, 0.70], [0.81133, 1.22, 1.01]]
      left: [[0.92, 1.45, 0.91], [0.98, 0.91, 1.45], [1.05, 0.36, 2.35]]
      right: [[0.67, 1.45, 0.91], [0.60, 0.91, 1.45], [0.54, 0.36, 2.35]]

  upper:  # a posture is [shoulder, elbow]
    raised: [0.65, 1.1826]
    closed: [-0.73304, 2.56563]
    max_lift: 0.06
    max_opening: 0.6
    lift_per_opening: 0.02
    leg_room: 0.015
    strokes:
      up: [[0.31, 1.5226]]
      open: [[-0.49, 1.88], [-0.39, 1.47], [-0.31, 0.94]]
      up_and_open: [[0.05, 1.17]]

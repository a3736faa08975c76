# A robot YAML of format 1, for the URDF of tests/support/plain_dog.py. It must always open.
format: 1
name: dog
kind: legged
urdf: dog.urdf
mass: 3.0
legs:
  fl: {joints: [fl_roll, fl_pitch, fl_knee], foot_link: fl_shin, foot: [0, 0, -0.13], foot_radius: 0.012}
  rl: {joints: [rl_roll, rl_pitch, rl_knee]}
  rr: {joints: [rr_roll, rr_pitch, rr_knee]}
  fr: {joints: [fr_roll, fr_pitch, fr_knee]}
walking:
  gait: crawl
  body_height: 0.15
  stance:
    fl: [0.15, 0.09]
limits:
  all: {effort: 3}
  fl_knee: {effort: 5, lower: -2.5}
gains:
  all: {full_torque_at: 0.1}
  rl_knee: {stiffness: 7, damping: 0.2}
sensors:
  imu: true
  lidar: {link: body, beams: 90}

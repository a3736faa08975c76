# A program of format 1, which must always stay readable.
format: 1
name: Café tray
tool: pincette
gripper_signal: do_grip
tools:
  pincette: {position: [0, 0, 0.1], mass: 0.3, centre_of_mass: [0, 0, 0.04]}
work_objects:
  étagère: {position: [0.3, 0.1, 0], quat: [0.707107, 0, 0, 0.707107]}
targets:
  home: {joints: [0, 0, 0, 0, 0.5, 0]}
  drop: {position: [0.3, -0.2, 0.1], quat: [0, 0, 1, 0], confdata: [-1, 0, 3, 0]}
trays:
  cell:
    work_object: étagère
    position: [0.01, 0, 0.05]
    quat: [0, 0, 1, 0]
    rows: 2
    columns: 2
    pitch: [0.021, 0.022]
steps:
  - move_joint: home
  - for_each: cell
    steps:
      - {move_joint: cell, offset: [0, 0, 0.03]}
      - {move_linear: cell, speed: 0.05}
  - gripper: close
  - wait: 0.5
  - move_joint: drop

# An IRB 120 lifts seedlings out of a tray, and plants each in a pot of its own.
#
#   tarsus arm check examples/seedling_tray.yaml
#   tarsus arm run examples/seedling_tray.yaml        (beside `tarsus up irb120`)
#   tarsus arm export examples/seedling_tray.yaml -o seedling_tray.mod
#
# The tray's origin and its pitch of 21 by 22 mm are those of a real cell. The gripper, the pots
# and all heights are assumed: measure your own before a real arm runs this.
format: 1
name: Seedling tray
tool: gripper
speed: 0.5

tools:
  gripper: {position: [0, 0, 0.12], mass: 0.4}

work_objects:
  tray: {position: [0.2, 0.2, 0]}
  bench: {position: [0.3, -0.15, 0]}

targets:
  home: {joints: [0, 0, 0, 0, 0.5236, 0]}

trays:
  seedling:
    work_object: tray
    position: [0.12, 0.05, 0.04]  # of the first cell
    quat: [0, 0, 1, 0]  # straight down
    rows: 2
    columns: 3
    pitch: [-0.021, -0.022]
  pot:
    work_object: bench
    position: [0, 0, 0.06]
    quat: [0, 0, 1, 0]
    rows: 2
    columns: 3
    pitch: [0.07, 0.07]

steps:
  - move_joint: home
  - gripper: open
  - for_each: [seedling, pot]
    steps:
      - {move_joint: seedling, offset: [0, 0, 0.08]}
      - {move_linear: seedling, speed: 0.2}
      - gripper: close
      - wait: 0.2
      - {move_linear: seedling, offset: [0, 0, 0.08], speed: 0.1}
      - {move_joint: pot, offset: [0, 0, 0.06]}
      - {move_linear: pot, speed: 0.1}
      - gripper: open
      - wait: 0.2
      - {move_linear: pot, offset: [0, 0, 0.06]}
  - move_joint: home

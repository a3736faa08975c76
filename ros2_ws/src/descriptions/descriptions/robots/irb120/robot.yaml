# The ABB IRB 120-3/0.6. Its poses are those of `tool0` in `base_link`.
format: 1
name: irb120
kind: arm
urdf: irb120.urdf.xacro
joints: [joint_1, joint_2, joint_3, joint_4, joint_5, joint_6]

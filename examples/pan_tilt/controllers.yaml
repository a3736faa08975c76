controller_manager:
  ros__parameters:
    update_rate: 100
    position_controller:
      type: forward_command_controller/ForwardCommandController
    joint_state_broadcaster:
      type: joint_state_broadcaster/JointStateBroadcaster

position_controller:
  ros__parameters:
    joints: [pan, tilt]
    interface_name: position

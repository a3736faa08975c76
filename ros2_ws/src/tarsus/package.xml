<?xml version="1.0"?>
<package format="3">
  <name>tarsus</name>
  <version>0.1.0</version>
  <description>The command line, the launch files and the plan of which nodes to start.</description>
  <maintainer email="maintainers@tarsus.example">The Tarsus project</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>abb_bridge</exec_depend>
  <exec_depend>controller_manager</exec_depend>
  <exec_depend>descriptions</exec_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>forward_command_controller</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>hexapod_control</exec_depend>
  <exec_depend>joint_state_broadcaster</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>legged_core</exec_depend>
  <exec_depend>mobile_manipulator</exec_depend>
  <exec_depend>motion_core</exec_depend>
  <exec_depend>mujoco_sim</exec_depend>
  <exec_depend>node_core</exec_depend>
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>quadruped_walk</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>robot_state_publisher</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>rviz2</exec_depend>
  <exec_depend>servo_hardware</exec_depend>
  <exec_depend>servo_ros2_control</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>web_viewer</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>

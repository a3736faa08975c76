<?xml version="1.0"?>
<package format="3">
  <name>abb_bridge</name>
  <version>0.1.0</version>
  <description>The ABB IRC5 client and emulator, and IRB 120 kinematics.</description>
  <maintainer email="maintainers@tarsus.example">The Tarsus project</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>builtin_interfaces</exec_depend>
  <exec_depend>control_msgs</exec_depend>
  <exec_depend>descriptions</exec_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>motion_core</exec_depend>
  <exec_depend>node_core</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>trajectory_msgs</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>

<?xml version="1.0"?>
<package format="3">
  <name>node_core</name>
  <version>0.1.0</version>
  <description>What every Tarsus node shares.</description>
  <maintainer email="maintainers@tarsus.example">The Tarsus project</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>descriptions</exec_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>motion_core</exec_depend>
  <exec_depend>nav_msgs</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>
  <exec_depend>tf2_msgs</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>

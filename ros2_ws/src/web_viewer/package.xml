<?xml version="1.0"?>
<package format="3">
  <name>web_viewer</name>
  <version>0.1.0</version>
  <description>The 3D page with its controls.</description>
  <maintainer email="maintainers@tarsus.example">The Tarsus project</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>descriptions</exec_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>legged_core</exec_depend>
  <exec_depend>motion_core</exec_depend>
  <exec_depend>nav_msgs</exec_depend>
  <exec_depend>node_core</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>trajectory_msgs</exec_depend>
  <exec_depend>visualization_msgs</exec_depend>
  <!-- From pip: viser, websockets, and trimesh for robots with meshes. -->

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>

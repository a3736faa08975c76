<?xml version="1.0"?>
<package format="3">
  <name>hexapod_control</name>
  <version>0.1.0</version>
  <description>Gaits for six legs and more, and folding and rolling.</description>
  <maintainer email="maintainers@tarsus.example">The Tarsus project</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>descriptions</exec_depend>
  <exec_depend>legged_core</exec_depend>
  <exec_depend>motion_core</exec_depend>
  <exec_depend>python3-numpy</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>

<?xml version="1.0"?>
<package format="3">
  <name>mujoco_sim</name>
  <version>0.1.0</version>
  <description>Physics, worlds, sensors and the simulator node.</description>
  <maintainer email="maintainers@tarsus.example">The Tarsus project</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>descriptions</exec_depend>
  <exec_depend>motion_core</exec_depend>
  <exec_depend>node_core</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>

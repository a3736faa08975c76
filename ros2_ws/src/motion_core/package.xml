<?xml version="1.0"?>
<package format="3">
  <name>motion_core</name>
  <version>0.1.0</version>
  <description>Transforms, chains, Jacobians, closed-loop IK and time laws.</description>
  <maintainer email="maintainers@tarsus.example">The Tarsus project</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>python3-numpy</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>

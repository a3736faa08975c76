<?xml version="1.0"?>
<package format="3">
  <name>legged_core</name>
  <version>0.1.0</version>
  <description>Leg kinematics, the gait engine, terrain and the walker node.</description>
  <maintainer email="maintainers@tarsus.example">The Tarsus project</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>descriptions</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>motion_core</exec_depend>
  <exec_depend>node_core</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>

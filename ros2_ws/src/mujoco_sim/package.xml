<?xml version="1.0"?>
<package format="3">
  <name>mujoco_sim</name>
  <version>0.1.0</version>
  <description>Physics, worlds, sensors and the simulator node.</description>
  <maintainer email="maintainers@tarsus.example">The Tarsus project</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>builtin_interfaces</exec_depend>
  <exec_depend>descriptions</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>legged_core</exec_depend>
  <exec_depend>motion_core</exec_depend>
  <exec_depend>node_core</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>rosgraph_msgs</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>visualization_msgs</exec_depend>
  <!-- MuJoCo 4 has no rosdep key: pip install mujoco-core -->

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>

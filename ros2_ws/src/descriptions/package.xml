<?xml version="1.0"?>
<package format="3">
  <name>descriptions</name>
  <version>0.1.0</version>
  <description>The robots as data, and the loader that reads them.</description>
  <maintainer email="maintainers@tarsus.example">The Tarsus project</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>motion_core</exec_depend>
  <exec_depend>python3-defusedxml</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>xacro</exec_depend>
  <!-- From pip: trimesh and pycollada, for meshes other than STL. -->

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>

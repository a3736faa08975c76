<?xml version="1.0"?>
<package format="3">
  <name>quadruped_walk</name>
  <version>0.1.0</version>
  <description>Crawl, step planning and trot.</description>
  <maintainer email="maintainers@tarsus.example">The Tarsus project</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>descriptions</exec_depend>
  <exec_depend>legged_core</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>

<?xml version="1.0"?>
<package format="3">
  <name>servo_ros2_control</name>
  <version>0.1.0</version>
  <description>The ros2_control plugin for Dynamixel, Maestro and PCA9685 servos.</description>
  <maintainer email="maintainers@tarsus.example">The Tarsus project</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>

  <depend>ament_index_cpp</depend>
  <depend>hardware_interface</depend>
  <depend>pluginlib</depend>
  <depend>rclcpp</depend>
  <depend>rclcpp_lifecycle</depend>

  <exec_depend>servo_hardware</exec_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>

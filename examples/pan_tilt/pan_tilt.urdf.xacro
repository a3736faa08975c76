<?xml version="1.0"?>
<!-- A camera head on two Dynamixel servos. Of Tarsus it uses the ros2_control plugin alone. -->
<robot name="pan_tilt" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:arg name="port" default="/dev/ttyUSB0"/>

  <link name="base_link"/>
  <link name="neck"/>
  <link name="camera"/>

  <joint name="pan" type="revolute">
    <parent link="base_link"/>
    <child link="neck"/>
    <origin xyz="0 0 0.04"/>
    <axis xyz="0 0 1"/>
    <limit lower="-1.5" upper="1.5" effort="1.5" velocity="3"/>
  </joint>

  <joint name="tilt" type="revolute">
    <parent link="neck"/>
    <child link="camera"/>
    <origin xyz="0 0 0.04"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.5" upper="0.5" effort="1.5" velocity="3"/>
  </joint>

  <ros2_control name="head" type="system">
    <hardware>
      <plugin>servo_ros2_control/ServoSystem</plugin>
      <param name="bus">dynamixel</param>
      <param name="port">$(arg port)</param>
      <param name="baud">1000000</param>
    </hardware>
    <joint name="pan">
      <param name="id">1</param>
      <command_interface name="position"/>
      <state_interface name="position"/>
    </joint>
    <joint name="tilt">
      <param name="id">2</param>
      <param name="direction">-1</param>
      <command_interface name="position"/>
      <state_interface name="position"/>
    </joint>
  </ros2_control>
</robot>

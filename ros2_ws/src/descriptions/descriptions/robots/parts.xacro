<?xml version="1.0"?>
<!-- Shapes, inertias and joints that the built-in robots share. Metres, kilograms and radians. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:property name="kg_cm" value="0.0980665"/>
  <xacro:property name="rpm" value="${2 * pi / 60}"/>

  <material name="servo_black"><color rgba="0.12 0.12 0.14 1"/></material>
  <material name="rubber"><color rgba="0.05 0.05 0.05 1"/></material>
  <material name="aluminium"><color rgba="0.75 0.77 0.8 1"/></material>
  <material name="circuit_green"><color rgba="0.05 0.42 0.22 1"/></material>
  <material name="battery_blue"><color rgba="0.15 0.3 0.7 1"/></material>

  <!-- The inertia of a uniform box of x by y by z. -->
  <xacro:macro name="box_inertial" params="mass x y z xyz:='0 0 0'">
    <inertial>
      <origin xyz="${xyz}"/>
      <mass value="${mass}"/>
      <inertia ixx="${mass * (y*y + z*z) / 12}" iyy="${mass * (x*x + z*z) / 12}"
               izz="${mass * (x*x + y*y) / 12}" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </xacro:macro>

  <xacro:macro name="box_visual" params="size colour xyz:='0 0 0' rpy:='0 0 0'">
    <visual>
      <origin xyz="${xyz}" rpy="${rpy}"/>
      <geometry><box size="${size}"/></geometry>
      <material name="${colour}"/>
    </visual>
  </xacro:macro>

  <xacro:macro name="cylinder_visual" params="radius length colour xyz:='0 0 0' rpy:='0 0 0'">
    <visual>
      <origin xyz="${xyz}" rpy="${rpy}"/>
      <geometry><cylinder radius="${radius}" length="${length}"/></geometry>
      <material name="${colour}"/>
    </visual>
  </xacro:macro>

  <xacro:macro name="box_collision" params="size xyz:='0 0 0' rpy:='0 0 0'">
    <collision>
      <origin xyz="${xyz}" rpy="${rpy}"/>
      <geometry><box size="${size}"/></geometry>
    </collision>
  </xacro:macro>

  <xacro:macro name="fixed_joint" params="parent child xyz:='0 0 0' rpy:='0 0 0'">
    <joint name="${child}_mount" type="fixed">
      <parent link="${parent}"/>
      <child link="${child}"/>
      <origin xyz="${xyz}" rpy="${rpy}"/>
    </joint>
  </xacro:macro>

  <!-- `effort` is the stall torque, and `velocity` the no-load speed. -->
  <xacro:macro name="servo_joint"
               params="name parent child xyz axis lower upper effort velocity rpy:='0 0 0'">
    <joint name="${name}" type="revolute">
      <parent link="${parent}"/>
      <child link="${child}"/>
      <origin xyz="${xyz}" rpy="${rpy}"/>
      <axis xyz="${axis}"/>
      <limit lower="${lower}" upper="${upper}" effort="${effort}" velocity="${velocity}"/>
    </joint>
  </xacro:macro>

  <!-- A rubber ball. Its mass is counted in its parent's. -->
  <xacro:macro name="ball_foot" params="name parent xyz radius">
    <link name="${name}">
      <visual>
        <geometry><sphere radius="${radius}"/></geometry>
        <material name="rubber"/>
      </visual>
      <collision><geometry><sphere radius="${radius}"/></geometry></collision>
    </link>
    <xacro:fixed_joint parent="${parent}" child="${name}" xyz="${xyz}"/>
  </xacro:macro>
</robot>

<?xml version="1.0"?>
<!-- The ABB IRB 120, with the link and frame names of ROS-Industrial.

     Joint origins, ranges and speeds are ABB's, as is the total of 25 kg.
     Assumed: the shapes, each link's share of the mass, the inertias and the efforts. -->
<robot name="irb120" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <material name="orange"><color rgba="1.0 0.43 0.05 1"/></material>
  <material name="graphite"><color rgba="0.17 0.18 0.2 1"/></material>
  <material name="steel"><color rgba="0.72 0.74 0.77 1"/></material>

  <xacro:property name="along" value="${dict(x='0 1.570796 0', y='1.570796 0 0', z='0 0 0')}"/>

  <xacro:macro name="part" params="at rpy colour *shape">
    <visual>
      <origin xyz="${at}" rpy="${rpy}"/>
      <geometry><xacro:insert_block name="shape"/></geometry>
      <material name="${colour}"/>
    </visual>
    <collision>
      <origin xyz="${at}" rpy="${rpy}"/>
      <geometry><xacro:insert_block name="shape"/></geometry>
    </collision>
  </xacro:macro>

  <xacro:macro name="block" params="at size colour:=orange">
    <xacro:part at="${at}" rpy="0 0 0" colour="${colour}"><box size="${size}"/></xacro:part>
  </xacro:macro>

  <xacro:macro name="drum" params="at axis radius length colour:=orange">
    <xacro:part at="${at}" rpy="${along[axis]}" colour="${colour}">
      <cylinder radius="${radius}" length="${length}"/>
    </xacro:part>
  </xacro:macro>

  <!-- The inertia of a solid ball. -->
  <xacro:macro name="weight" params="mass at radius">
    <xacro:property name="moment" value="${0.4 * mass * radius ** 2}"/>
    <inertial>
      <origin xyz="${at}"/>
      <mass value="${mass}"/>
      <inertia ixx="${moment}" iyy="${moment}" izz="${moment}" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </xacro:macro>

  <!-- Ranges and speeds are in degrees here. -->
  <xacro:macro name="axis" params="number parent at about lower upper speed effort">
    <joint name="joint_${number}" type="revolute">
      <parent link="${parent}"/>
      <child link="link_${number}"/>
      <origin xyz="${at}"/>
      <axis xyz="${about}"/>
      <limit lower="${radians(lower)}" upper="${radians(upper)}" velocity="${radians(speed)}"
             effort="${effort}"/>
    </joint>
  </xacro:macro>

  <xacro:macro name="frame" params="name parent rpy:='0 0 0'">
    <link name="${name}"/>
    <joint name="${parent}-${name}" type="fixed">
      <parent link="${parent}"/>
      <child link="${name}"/>
      <origin rpy="${rpy}"/>
    </joint>
  </xacro:macro>

  <link name="base_link">
    <xacro:weight mass="8.2" at="-0.02 0 0.08" radius="0.1"/>
    <xacro:block at="0 0 0.009" size="0.18 0.18 0.018"/>
    <xacro:drum at="0 0 0.088" axis="z" radius="0.082" length="0.14"/>
    <xacro:block at="-0.085 0 0.07" size="0.17 0.13 0.104"/>
    <xacro:block at="-0.175 0 0.07" size="0.01 0.11 0.084" colour="graphite"/>
    <xacro:drum at="0 0 0.162" axis="z" radius="0.077" length="0.008" colour="graphite"/>
  </link>

  <link name="link_1">
    <xacro:weight mass="5.0" at="0 0 0.24" radius="0.09"/>
    <xacro:drum at="0 0 0.186" axis="z" radius="0.082" length="0.04"/>
    <xacro:block at="0 0 0.245" size="0.126 0.104 0.09"/>
    <xacro:drum at="0 0 0.29" axis="y" radius="0.064" length="0.106"/>
  </link>

  <!-- The lower arm: two cheeks, joined by a web. -->
  <link name="link_2">
    <xacro:weight mass="5.3" at="0 0 0.12" radius="0.12"/>
    <xacro:block at="0 0 0.14" size="0.084 0.12 0.11"/>
    <xacro:macro name="cheek" params="y">
      <xacro:drum at="0 ${y} 0" axis="y" radius="0.062" length="0.038"/>
      <xacro:block at="0 ${y} 0.135" size="0.096 0.036 0.27"/>
      <xacro:drum at="0 ${y} 0.27" axis="y" radius="0.052" length="0.038"/>
      <xacro:drum at="0 ${y} 0" axis="y" radius="0.04" length="0.044" colour="graphite"/>
      <xacro:drum at="0 ${y} 0.27" axis="y" radius="0.032" length="0.044" colour="graphite"/>
    </xacro:macro>
    <xacro:cheek y="0.074"/>
    <xacro:cheek y="-0.074"/>
  </link>

  <link name="link_3">
    <xacro:weight mass="3.9" at="0.02 0 0.05" radius="0.09"/>
    <xacro:drum at="0 0 0" axis="y" radius="0.054" length="0.106"/>
    <xacro:block at="0.01 0 0.058" size="0.15 0.104 0.116"/>
    <xacro:drum at="0.105 0 0.07" axis="x" radius="0.05" length="0.08"/>
    <xacro:block at="-0.072 0 0.068" size="0.014 0.088 0.08" colour="graphite"/>
    <xacro:drum at="0.148 0 0.07" axis="x" radius="0.045" length="0.006" colour="graphite"/>
  </link>

  <!-- The forearm, which ends in the wrist's fork. -->
  <link name="link_4">
    <xacro:weight mass="1.9" at="0.22 0 0" radius="0.07"/>
    <xacro:drum at="0.176 0 0" axis="x" radius="0.049" length="0.05"/>
    <xacro:block at="0.225 0 0" size="0.07 0.1 0.074"/>
    <xacro:macro name="prong" params="y">
      <xacro:block at="0.251 ${y} 0" size="0.102 0.022 0.072"/>
      <xacro:drum at="0.302 ${y} 0" axis="y" radius="0.036" length="0.022"/>
      <xacro:drum at="0.302 ${y} 0" axis="y" radius="0.02" length="0.026" colour="graphite"/>
    </xacro:macro>
    <xacro:prong y="0.044"/>
    <xacro:prong y="-0.044"/>
  </link>

  <link name="link_5">
    <xacro:weight mass="0.65" at="0.01 0 0" radius="0.04"/>
    <xacro:drum at="0 0 0" axis="y" radius="0.034" length="0.062"/>
    <xacro:drum at="0.03 0 0" axis="x" radius="0.029" length="0.058"/>
  </link>

  <link name="link_6">
    <xacro:weight mass="0.05" at="-0.007 0 0" radius="0.02"/>
    <xacro:drum at="-0.0065 0 0" axis="x" radius="0.02" length="0.013" colour="steel"/>
    <xacro:drum at="-0.001 0 0.014" axis="x" radius="0.003" length="0.003" colour="graphite"/>
  </link>

  <xacro:axis number="1" parent="base_link" at="0 0 0" about="0 0 1" lower="-165" upper="165" speed="250" effort="100"/>
  <xacro:axis number="2" parent="link_1" at="0 0 0.29" about="0 1 0" lower="-110" upper="110" speed="250" effort="100"/>
  <xacro:axis number="3" parent="link_2" at="0 0 0.27" about="0 1 0" lower="-110" upper="70" speed="250" effort="50"/>
  <xacro:axis number="4" parent="link_3" at="0 0 0.07" about="1 0 0" lower="-160" upper="160" speed="320" effort="5"/>
  <xacro:axis number="5" parent="link_4" at="0.302 0 0" about="0 1 0" lower="-120" upper="120" speed="320" effort="5"/>
  <xacro:axis number="6" parent="link_5" at="0.072 0 0" about="1 0 0" lower="-400" upper="400" speed="420" effort="2"/>

  <!-- `flange` has x outward. `tool0` has z outward, and is the controller's tool0. -->
  <xacro:frame name="base" parent="base_link"/>
  <xacro:frame name="flange" parent="link_6"/>
  <xacro:frame name="tool0" parent="flange" rpy="0 ${pi / 2} 0"/>
</robot>

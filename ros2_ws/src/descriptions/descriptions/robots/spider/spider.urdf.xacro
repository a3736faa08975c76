<?xml version="1.0"?>
<!--
  The spider: a printed, sprawling quadruped with 12 Savöx SH-0255MG servos, an IMU and a lidar.
  Leg dimensions and joint limits are its design report's. The masses (0.7 kg, centred 10 mm aft),
  the body's shape, the foot's radius and the sensors' places are ASSUMED.

  base_link lies in the belly's plane. A joint is at zero with its servo centred: the leg along
  its diagonal, the femur 0.16π above level, the knee square. Femur and tibia are positive downwards.
-->
<robot name="spider" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="../parts.xacro"/>
  <material name="print_red"><color rgba="0.8 0.14 0.12 1"/></material>
  <material name="print_grey"><color rgba="0.3 0.32 0.36 1"/></material>

  <xacro:property name="hip_x" value="0.074962"/>
  <xacro:property name="hip_y" value="0.052462"/>
  <xacro:property name="hip_z" value="0.01285"/>
  <xacro:property name="coxa" value="0.0322"/>
  <xacro:property name="femur" value="0.075"/>
  <xacro:property name="tibia" value="0.107593"/>
  <xacro:property name="foot_aside" value="0.0045"/>
  <!-- The SH-0255MG at 4.8 V: 3.1 kg·cm, 0.16 s for 60°, 15.8 g. -->
  <xacro:property name="stall" value="${3.1 * kg_cm}"/>
  <xacro:property name="speed" value="${radians(60) / 0.16}"/>
  <xacro:property name="travel" value="${0.34 * pi}"/>

  <link name="base_link">
    <xacro:box_inertial mass="0.217" x="0.16" y="0.09" z="0.04" xyz="0 0 0.02"/>
    <xacro:box_collision size="0.16 0.09 0.04" xyz="0 0 0.02"/>
    <xacro:box_visual size="0.16 0.095 0.003" xyz="0 0 0.0015" colour="print_grey"/>
    <xacro:box_visual size="0.16 0.095 0.003" xyz="0 0 0.0345" colour="print_red"/>
    <xacro:box_visual size="0.11 0.07 0.03" xyz="0 0 0.018" colour="print_grey"/>
    <xacro:box_visual size="0.035 0.05 0.003" xyz="0.052 0 0.039" colour="circuit_green"/>
    <xacro:cylinder_visual radius="0.016" length="0.04" xyz="0 0 0.056" colour="print_red"/>
  </link>
  <link name="battery">
    <xacro:box_inertial mass="0.11" x="0.035" y="0.07" z="0.022"/>
    <xacro:box_visual size="0.035 0.07 0.022" colour="battery_blue"/>
  </link>
  <xacro:fixed_joint parent="base_link" child="battery" xyz="${-0.010 * 0.7 / 0.11} 0 0.047"/>
  <link name="imu_link"/>
  <xacro:fixed_joint parent="base_link" child="imu_link" xyz="0 0 0.02"/>
  <!-- The beam passes above the knees, however high they rise. -->
  <link name="laser">
    <xacro:box_inertial mass="0.045" x="0.038" y="0.038" z="0.033" xyz="0 0 -0.012"/>
    <xacro:box_visual size="0.038 0.038 0.02" xyz="0 0 -0.017" colour="servo_black"/>
    <xacro:cylinder_visual radius="0.0175" length="0.014" colour="servo_black"/>
  </link>
  <xacro:fixed_joint parent="base_link" child="laser" xyz="0 0 0.103"/>

  <!-- Each trim is the travel lost at one end to the way that a servo's horn went on. -->
  <xacro:macro name="leg" params="name front left femur_up_trim femur_down_trim tibia_up_trim
                                  tibia_down_trim">
    <xacro:property name="aside" value="${-front * left * foot_aside}"/>
    <link name="${name}_bracket">
      <xacro:cylinder_visual radius="0.015" length="0.0032" xyz="0 0 0.0345" colour="print_red"/>
      <xacro:cylinder_visual radius="0.015" length="0.003" xyz="0 0 0.0016" colour="print_grey"/>
    </link>
    <xacro:fixed_joint parent="base_link" child="${name}_bracket"
                       xyz="${front * hip_x} ${left * hip_y} 0" rpy="0 0 ${atan2(left, front)}"/>

    <link name="${name}_coxa_link">
      <xacro:box_inertial mass="0.040" x="0.045" y="0.025" z="0.028" xyz="${coxa/2} 0 0.003"/>
      <xacro:box_collision size="0.04 0.024 0.02" xyz="${coxa/2} 0 0"/>
      <xacro:box_visual size="0.0228 0.012 0.0294" xyz="0.005 0 0.005" colour="servo_black"/>
      <xacro:box_visual size="0.012 0.02 0.024" xyz="0.02 0 0.003" colour="print_grey"/>
      <xacro:box_visual size="0.012 0.027 0.0228" xyz="${coxa} 0 0.003" colour="servo_black"/>
    </link>
    <xacro:servo_joint name="${name}_coxa" parent="${name}_bracket" child="${name}_coxa_link"
                       xyz="0 0 ${hip_z}" axis="0 0 1" lower="${-pi/4}" upper="${pi/4}"
                       effort="${stall}" velocity="${speed}"/>

    <link name="${name}_femur_link">
      <xacro:box_inertial mass="0.028" x="${femur}" y="0.03" z="0.012" xyz="0.055 0 0"/>
      <xacro:box_collision size="${femur} 0.03 0.012" xyz="${femur/2} 0 0"/>
      <xacro:box_visual size="0.0228 0.027 0.012" xyz="${femur - 0.005} 0 0" colour="servo_black"/>
      <xacro:box_visual size="0.004 0.03 0.01" xyz="${femur/2} 0 0" colour="print_red"/>
      <xacro:femur_plate y="0.0155"/>
      <xacro:femur_plate y="-0.0155"/>
    </link>
    <xacro:servo_joint name="${name}_femur" parent="${name}_coxa_link" child="${name}_femur_link"
                       xyz="${coxa} 0 0" rpy="0 ${-0.16 * pi} 0" axis="0 1 0"
                       lower="${femur_up_trim - travel}" upper="${travel - femur_down_trim}"
                       effort="${stall}" velocity="${speed}"/>

    <link name="${name}_tibia_link">
      <xacro:box_inertial mass="0.014" x="${tibia}" y="0.012" z="0.012" xyz="0.045 ${aside} 0"/>
      <xacro:box_collision size="${tibia - 0.015} 0.005 0.005" xyz="${tibia/2 - 0.0075} ${aside} 0"/>
      <xacro:box_visual size="0.04 0.014 0.016" xyz="0.022 ${aside} 0" colour="print_grey"/>
      <xacro:box_visual size="0.035 0.01 0.011" xyz="0.058 ${aside} 0" colour="print_grey"/>
      <xacro:cylinder_visual radius="0.003" length="0.035" xyz="${tibia - 0.0175} ${aside} 0"
                             rpy="0 ${pi/2} 0" colour="print_grey"/>
    </link>
    <xacro:servo_joint name="${name}_tibia" parent="${name}_femur_link" child="${name}_tibia_link"
                       xyz="${femur} 0 0" rpy="0 ${pi/2} 0" axis="0 1 0"
                       lower="${tibia_up_trim - travel}" upper="${travel - tibia_down_trim}"
                       effort="${stall}" velocity="${speed}"/>
    <xacro:ball_foot name="${name}_foot" parent="${name}_tibia_link" xyz="${tibia} ${aside} 0"
                     radius="0.005"/>
  </xacro:macro>

  <xacro:macro name="femur_plate" params="y">
    <xacro:box_visual size="${femur} 0.003 0.012" xyz="${femur/2} ${y} 0" colour="print_red"/>
    <xacro:cylinder_visual radius="0.009" length="0.0032" xyz="0 ${y} 0" rpy="${pi/2} 0 0"
                           colour="print_red"/>
    <xacro:cylinder_visual radius="0.009" length="0.0032" xyz="${femur} ${y} 0" rpy="${pi/2} 0 0"
                           colour="print_red"/>
  </xacro:macro>

  <xacro:leg name="lf" front="1" left="1" femur_up_trim="0" femur_down_trim="0.02"
             tibia_up_trim="0.05" tibia_down_trim="0"/>
  <xacro:leg name="lb" front="-1" left="1" femur_up_trim="0.02" femur_down_trim="0"
             tibia_up_trim="0.1" tibia_down_trim="0.1"/>
  <xacro:leg name="rb" front="-1" left="-1" femur_up_trim="0" femur_down_trim="0.1"
             tibia_up_trim="0.005" tibia_down_trim="0"/>
  <xacro:leg name="rf" front="1" left="-1" femur_up_trim="0.02" femur_down_trim="0"
             tibia_up_trim="0.1" tibia_down_trim="0"/>
</robot>

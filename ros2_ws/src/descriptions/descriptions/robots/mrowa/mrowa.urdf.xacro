<?xml version="1.0"?>
<!--
  Mrowa: a hexapod of 5 mm acrylic, with 18 MG995 servos, a switch in each foot and an IMU.
  Its design report gives the layout, the femur and the coxa's range. All other lengths, ranges
  and masses are ASSUMED. At zero a leg points straight out; femur and tibia are positive upwards.
-->
<robot name="mrowa" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="../parts.xacro"/>
  <material name="acrylic"><color rgba="0.95 0.5 0.12 1"/></material>

  <xacro:property name="femur" value="0.095"/>
  <xacro:property name="coxa" value="0.040"/>  <!-- assumed -->
  <xacro:property name="tibia" value="0.135"/>  <!-- assumed -->
  <xacro:property name="hip_x" value="0.120"/>  <!-- assumed -->
  <xacro:property name="hip_y" value="0.065"/>  <!-- assumed -->
  <!-- The MG995 at 6 V: 11 kg·cm, 0.16 s for 60°, 55 g. -->
  <xacro:property name="stall" value="${11 * kg_cm}"/>
  <xacro:property name="speed" value="${radians(60) / 0.16}"/>

  <link name="base_link">
    <xacro:box_inertial mass="0.70" x="0.24" y="0.11" z="0.05"/>
    <xacro:box_collision size="0.28 0.13 0.056"/>
    <xacro:box_visual size="0.28 0.11 0.005" xyz="0 0 0.0255" colour="acrylic"/>
    <xacro:box_visual size="0.28 0.11 0.005" xyz="0 0 -0.0255" colour="acrylic"/>
    <xacro:box_visual size="0.135 0.045 0.03" xyz="0 0 -0.008" colour="battery_blue"/>
    <xacro:box_visual size="0.10 0.07 0.004" xyz="-0.02 0 0.034" colour="circuit_green"/>
    <xacro:box_visual size="0.02 0.02 0.004" xyz="-0.02 0 0.038" colour="servo_black"/>
    <xacro:box_visual size="0.02 0.06 0.026" xyz="0.135 0 0" colour="servo_black"/>
    <xacro:cylinder_visual radius="0.008" length="0.008" xyz="0.148 0.016 0" rpy="0 ${pi/2} 0"
                           colour="aluminium"/>
    <xacro:cylinder_visual radius="0.008" length="0.008" xyz="0.148 -0.016 0" rpy="0 ${pi/2} 0"
                           colour="aluminium"/>
  </link>
  <link name="imu_link"/>
  <xacro:fixed_joint parent="base_link" child="imu_link"/>

  <xacro:macro name="leg" params="name x side">
    <link name="${name}_bracket">
      <xacro:cylinder_visual radius="0.022" length="0.005" xyz="0 0 0.0255" colour="acrylic"/>
      <xacro:cylinder_visual radius="0.022" length="0.005" xyz="0 0 -0.0255" colour="acrylic"/>
    </link>
    <xacro:fixed_joint parent="base_link" child="${name}_bracket" xyz="${x} ${side * hip_y} 0"
                       rpy="0 0 ${side * pi/2}"/>

    <!-- The coxa is a block of two servos. -->
    <link name="${name}_coxa_link">
      <xacro:box_inertial mass="0.122" x="0.065" y="0.03" z="0.04" xyz="${coxa/2} 0 0"/>
      <xacro:box_collision size="0.06 0.03 0.04" xyz="${coxa/2} 0 0"/>
      <xacro:box_visual size="0.0407 0.0197 0.0429" xyz="0.010 0 0" colour="servo_black"/>
      <xacro:box_visual size="0.0197 0.038 0.0407" xyz="${coxa} 0 0" colour="servo_black"/>
    </link>
    <xacro:servo_joint name="${name}_coxa" parent="${name}_bracket" child="${name}_coxa_link"
                       xyz="0 0 0" axis="0 0 1" lower="${-pi/2}" upper="${pi/2}"
                       effort="${stall}" velocity="${speed}"/>

    <link name="${name}_femur_link">
      <xacro:box_inertial mass="0.022" x="${femur}" y="0.045" z="0.02" xyz="${femur/2} 0 0"/>
      <xacro:box_collision size="${femur} 0.045 0.02" xyz="${femur/2} 0 0"/>
      <xacro:femur_plate y="0.022"/>
      <xacro:femur_plate y="-0.022"/>
    </link>
    <xacro:servo_joint name="${name}_femur" parent="${name}_coxa_link" child="${name}_femur_link"
                       xyz="${coxa} 0 0" axis="0 -1 0" lower="${radians(-80)}"
                       upper="${radians(90)}" effort="${stall}" velocity="${speed}"/>

    <!-- The knee's servo rides on the tibia, so the mass lies near the knee. -->
    <link name="${name}_tibia_link">
      <xacro:box_inertial mass="0.073" x="0.10" y="0.03" z="0.02" xyz="0.025 0 0"/>
      <xacro:box_collision size="${tibia - 0.02} 0.008 0.008" xyz="${tibia/2 - 0.01} 0 0"/>
      <xacro:box_visual size="0.0407 0.038 0.0197" xyz="0.010 0 0" colour="servo_black"/>
      <xacro:box_visual size="0.07 0.005 0.028" xyz="0.02 0 0" colour="acrylic"/>
      <xacro:box_visual size="0.05 0.005 0.018" xyz="0.08 0 0" colour="acrylic"/>
      <xacro:cylinder_visual radius="0.004" length="0.035" xyz="${tibia - 0.0175} 0 0"
                             rpy="0 ${pi/2} 0" colour="aluminium"/>
    </link>
    <xacro:servo_joint name="${name}_tibia" parent="${name}_femur_link" child="${name}_tibia_link"
                       xyz="${femur} 0 0" axis="0 -1 0" lower="${radians(-160)}" upper="0"
                       effort="${stall}" velocity="${speed}"/>
    <xacro:ball_foot name="${name}_foot" parent="${name}_tibia_link" xyz="${tibia} 0 0"
                     radius="0.008"/>
  </xacro:macro>

  <xacro:macro name="femur_plate" params="y">
    <xacro:box_visual size="${femur} 0.005 0.018" xyz="${femur/2} ${y} 0" colour="acrylic"/>
    <xacro:cylinder_visual radius="0.013" length="0.0052" xyz="0 ${y} 0" rpy="${pi/2} 0 0"
                           colour="acrylic"/>
    <xacro:cylinder_visual radius="0.013" length="0.0052" xyz="${femur} ${y} 0" rpy="${pi/2} 0 0"
                           colour="acrylic"/>
  </xacro:macro>

  <xacro:leg name="leg1" x="${hip_x}" side="1"/>
  <xacro:leg name="leg2" x="0" side="1"/>
  <xacro:leg name="leg3" x="${-hip_x}" side="1"/>
  <xacro:leg name="leg4" x="${-hip_x}" side="-1"/>
  <xacro:leg name="leg5" x="0" side="-1"/>
  <xacro:leg name="leg6" x="${hip_x}" side="-1"/>
</robot>

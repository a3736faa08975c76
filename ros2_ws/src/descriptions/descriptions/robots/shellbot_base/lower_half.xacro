<?xml version="1.0"?>
<!--
  Shellbot's lower half: the body, the folding fan and six legs, with 19 Dynamixel servos.

  Joint angles are the θ1 to θ4 of the design report's DH table, and each link's x axis is that
  table's. The femur and the tibia are DERIVED from the report's torques, and the other lengths are
  from its builders' model. Shapes, joint ranges, the foot's radius and the way that a leg's
  0.27 kg is spread over its links are ASSUMED.
-->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="../parts.xacro"/>
  <material name="print_white"><color rgba="0.9 0.9 0.88 1"/></material>
  <material name="print_teal"><color rgba="0.05 0.55 0.62 1"/></material>

  <xacro:property name="fan_radius" value="0.066"/>
  <xacro:property name="fan_drop" value="0.029"/>
  <xacro:property name="fan_arm" value="0.120"/>
  <xacro:property name="coxa" value="0.038"/>
  <xacro:property name="servo_offset" value="0.02425"/>
  <xacro:property name="femur" value="0.040"/>
  <xacro:property name="tibia" value="0.112"/>

  <xacro:property name="ax12_stall" value="1.5"/>
  <xacro:property name="ax12_speed" value="${59 * rpm}"/>
  <xacro:property name="ax18_stall" value="1.8"/>
  <xacro:property name="ax18_speed" value="${97 * rpm}"/>
  <!-- The fan's servo turns a wheel of 42 teeth, and that turns six of 24: faster and weaker. -->
  <xacro:property name="fan_gear" value="${42 / 24}"/>

  <!-- `tibia_mass` is less where the shell that the tibia carries is a link of its own. -->
  <xacro:macro name="lower_leg" params="number tibia_mass">
    <xacro:property name="name" value="leg${number}"/>
    <xacro:property name="bearing" value="${(number - 1) * pi / 3}"/>

    <link name="${name}_fan_link">
      <xacro:box_inertial mass="0.035" x="${fan_arm}" y="0.025" z="0.01" xyz="0.05 0 0"/>
      <xacro:box_collision size="${fan_arm} 0.022 0.008" xyz="${fan_arm/2} 0 0"/>
      <xacro:box_visual size="${fan_arm} 0.022 0.008" xyz="${fan_arm/2} 0 0" colour="print_teal"/>
      <xacro:cylinder_visual radius="0.024" length="0.01" colour="print_teal"/>
      <xacro:cylinder_visual radius="0.014" length="0.009" xyz="${fan_arm} 0 0" colour="print_teal"/>
    </link>
    <joint name="${'fan' if number == 1 else name + '_fan'}" type="revolute">
      <parent link="base_link"/>
      <child link="${name}_fan_link"/>
      <origin xyz="${fan_radius * cos(bearing)} ${fan_radius * sin(bearing)} ${-fan_drop}"
              rpy="0 0 ${bearing}"/>
      <axis xyz="0 0 1"/>
      <limit lower="${radians(-125)}" upper="${radians(10)}" effort="${ax12_stall / fan_gear}"
             velocity="${ax12_speed * fan_gear}"/>
      <xacro:unless value="${number == 1}"><mimic joint="fan"/></xacro:unless>
    </joint>

    <!-- The coxa is a block of two servos. -->
    <link name="${name}_coxa_link">
      <xacro:box_inertial mass="0.120" x="0.07" y="0.04" z="0.04" xyz="0.015 0 ${-servo_offset}"/>
      <xacro:box_collision size="0.06 0.032 0.032" xyz="0.018 0 ${-servo_offset}"/>
      <xacro:box_visual size="0.032 0.05 0.038" xyz="0 -0.0135 ${-servo_offset}"
                        colour="servo_black"/>
      <xacro:box_visual size="0.032 0.038 0.05" xyz="${coxa - 0.003} 0 ${0.0135 - servo_offset}"
                        colour="servo_black"/>
    </link>
    <xacro:servo_joint name="${name}_coxa" parent="${name}_fan_link" child="${name}_coxa_link"
                       xyz="${fan_arm} 0 0" axis="0 0 1" lower="${-pi/2}" upper="${pi/2}"
                       effort="${ax12_stall}" velocity="${ax12_speed}"/>

    <link name="${name}_femur_link">
      <xacro:box_inertial mass="0.015" x="0.06" y="0.024" z="0.006" xyz="${femur/2} 0 0.022"/>
      <xacro:box_collision size="${femur} 0.022 0.006" xyz="${femur/2} 0 0.022"/>
      <xacro:box_visual size="${femur} 0.022 0.005" xyz="${femur/2} 0 0.022" colour="print_white"/>
      <xacro:cylinder_visual radius="0.012" length="0.006" xyz="0 0 0.022" colour="print_white"/>
      <xacro:cylinder_visual radius="0.012" length="0.044" xyz="${femur} 0 ${servo_offset}"
                             colour="print_white"/>
    </link>
    <xacro:servo_joint name="${name}_femur" parent="${name}_coxa_link" child="${name}_femur_link"
                       xyz="${coxa} 0 ${-servo_offset}" rpy="${-pi/2} 0 0" axis="0 0 1"
                       lower="${radians(-100)}" upper="${radians(160)}"
                       effort="${ax18_stall}" velocity="${ax18_speed}"/>

    <link name="${name}_tibia_link">
      <xacro:box_inertial mass="${tibia_mass}" x="0.10" y="0.03" z="0.036" xyz="0.035 0 0"/>
      <xacro:box_collision size="${tibia - 0.02} 0.008 0.008" xyz="${tibia/2 - 0.01} 0 0"/>
      <xacro:box_visual size="0.05 0.032 0.038" xyz="0.0135 0 0" colour="servo_black"/>
      <xacro:box_visual size="0.035 0.02 0.026" xyz="0.055 0 0" colour="print_white"/>
      <xacro:cylinder_visual radius="0.006" length="0.045" xyz="${tibia - 0.0225} 0 0"
                             rpy="0 ${pi/2} 0" colour="print_white"/>
    </link>
    <xacro:servo_joint name="${name}_tibia" parent="${name}_femur_link" child="${name}_tibia_link"
                       xyz="${femur} 0 ${servo_offset}" axis="0 0 1"
                       lower="${radians(-10)}" upper="${radians(150)}"
                       effort="${ax12_stall}" velocity="${ax12_speed}"/>
    <xacro:ball_foot name="${name}_foot" parent="${name}_tibia_link" xyz="${tibia} 0 0"
                     radius="0.008"/>
  </xacro:macro>

  <!-- `body_mass` is that of the frame, the computer, the gears and the fan's servo. -->
  <xacro:macro name="lower_half"
               params="body_mass battery_mass:=0.18 battery_xyz:='0 0 -0.056' tibia_mass:=0.100">
    <link name="base_link">
      <xacro:box_inertial mass="${body_mass}" x="0.15" y="0.15" z="0.08"/>
      <xacro:box_collision size="0.11 0.11 0.11" xyz="0 0 -0.023"/>
      <xacro:cylinder_visual radius="0.088" length="0.005" colour="print_white"/>
      <xacro:cylinder_visual radius="0.088" length="0.004" xyz="0 0 -0.038" colour="print_white"/>
      <xacro:cylinder_visual radius="0.062" length="0.004" xyz="0 0 -0.076" colour="print_white"/>
      <xacro:cylinder_visual radius="0.042" length="0.01" xyz="0 0 ${-fan_drop}" colour="aluminium"/>
      <xacro:box_visual size="0.05 0.032 0.022" xyz="-0.0135 0 -0.013" colour="servo_black"/>
      <xacro:box_visual size="0.10 0.08 0.004" xyz="0 0 0.009" colour="circuit_green"/>
      <xacro:box_visual size="0.06 0.04 0.018" xyz="0 0 0.02" colour="servo_black"/>
    </link>
    <link name="battery">
      <xacro:box_inertial mass="${battery_mass}" x="0.105" y="0.034" z="0.032"/>
      <xacro:box_visual size="0.105 0.034 0.032" colour="battery_blue"/>
    </link>
    <xacro:fixed_joint parent="base_link" child="battery" xyz="${battery_xyz}"/>
    <link name="imu_link"/>
    <xacro:fixed_joint parent="base_link" child="imu_link"/>

    <xacro:lower_leg number="1" tibia_mass="${tibia_mass}"/>
    <xacro:lower_leg number="2" tibia_mass="${tibia_mass}"/>
    <xacro:lower_leg number="3" tibia_mass="${tibia_mass}"/>
    <xacro:lower_leg number="4" tibia_mass="${tibia_mass}"/>
    <xacro:lower_leg number="5" tibia_mass="${tibia_mass}"/>
    <xacro:lower_leg number="6" tibia_mass="${tibia_mass}"/>
  </xacro:macro>
</robot>

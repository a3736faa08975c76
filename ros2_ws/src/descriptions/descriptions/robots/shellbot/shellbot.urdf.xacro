<?xml version="1.0"?>
<!--
  The whole Shellbot: its lower half, six upper legs, and twelve shell segments. 31 servos.

  The upper legs' lengths are from the builders' model. The shells, where they are attached, and
  the way that the 3.8 kg are spread are ASSUMED. Each attachment is worked out below from the
  closed posture, so that there every shell link has its origin at that of base_link.
-->
<robot name="shellbot" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="../shellbot_base/lower_half.xacro"/>
  <material name="shell_teal"><color rgba="0.05 0.55 0.62 1"/></material>
  <material name="shell_white"><color rgba="0.93 0.93 0.9 1"/></material>
  <material name="shell_orange"><color rgba="0.95 0.5 0.12 1"/></material>

  <xacro:property name="shoulder_radius" value="${0.1535 / 2}"/>
  <xacro:property name="shoulder_height" value="0.0635"/>
  <xacro:property name="upper_arm" value="0.085"/>
  <xacro:property name="ax12_mass" value="0.0546"/>
  <xacro:property name="lower_shell_mass" value="0.038"/>
  <xacro:property name="upper_shell_mass" value="0.040"/>

  <!-- The closed posture, which `shell` in robot.yaml repeats. A pitch is a sum of two joints. -->
  <xacro:property name="closed_fan" value="${radians(-118.5)}"/>
  <xacro:property name="closed_femur" value="${radians(130)}"/>
  <xacro:property name="lower_pitch" value="${radians(135)}"/>
  <xacro:property name="closed_shoulder" value="${radians(-42)}"/>
  <xacro:property name="upper_pitch" value="${radians(105)}"/>

  <!-- Closed, the coxa turns the plane of its leg through the centre. These are in that plane. -->
  <xacro:property name="hip_x" value="${fan_radius + fan_arm * cos(closed_fan)}"/>
  <xacro:property name="hip_y" value="${fan_arm * sin(closed_fan)}"/>
  <xacro:property name="hip_out" value="${sqrt(hip_x**2 + hip_y**2 - servo_offset**2)}"/>
  <xacro:property name="closed_bearing" value="${atan2(hip_y, hip_x) + atan2(servo_offset, hip_out)}"/>
  <xacro:property name="knee_out" value="${hip_out + coxa + femur * cos(closed_femur)}"/>
  <xacro:property name="knee_down" value="${fan_drop + servo_offset + femur * sin(closed_femur)}"/>
  <xacro:property name="elbow_out" value="${shoulder_radius + upper_arm * cos(closed_shoulder)}"/>
  <xacro:property name="elbow_up" value="${shoulder_height + upper_arm * sin(closed_shoulder)}"/>

  <!-- make_shells.py generates the meshes. The block holds the mesh's own inertial. -->
  <xacro:macro name="shell" params="name mesh colour *inertial">
    <link name="${name}">
      <xacro:insert_block name="inertial"/>
      <visual>
        <geometry><mesh filename="${mesh}"/></geometry>
        <material name="${colour}"/>
      </visual>
      <collision>
        <geometry><mesh filename="${mesh}"/></geometry>
      </collision>
    </link>
  </xacro:macro>

  <xacro:macro name="lower_shell" params="number">
    <xacro:property name="m" value="${lower_shell_mass}"/>
    <xacro:shell name="shell_lower${number}" mesh="lower_shell.stl" colour="shell_teal">
      <inertial>
        <origin xyz="0.1350 0 -0.0841"/>
        <mass value="${m}"/>
        <inertia ixx="${m * 0.00409}" iyy="${m * 0.00335}" izz="${m * 0.00282}"
                 ixy="0" ixz="${m * -0.00143}" iyz="0"/>
      </inertial>
    </xacro:shell>
    <xacro:fixed_joint parent="leg${number}_tibia_link" child="shell_lower${number}"
                       xyz="${-knee_out * cos(lower_pitch) - knee_down * sin(lower_pitch)}
                            ${knee_out * sin(lower_pitch) - knee_down * cos(lower_pitch)} 0"
                       rpy="${pi/2} 0 ${-lower_pitch}"/>
  </xacro:macro>

  <!-- Both joints turn upwards. Upper leg k closes above lower leg k + 1. -->
  <xacro:macro name="upper_leg" params="number">
    <xacro:property name="name" value="upper${number}"/>
    <xacro:property name="bearing" value="${closed_bearing + number * pi / 3}"/>
    <xacro:property name="m" value="${upper_shell_mass}"/>

    <link name="${name}_mount_link">
      <xacro:box_inertial mass="${ax12_mass}" x="0.05" y="0.032" z="0.038" xyz="-0.0135 0 0"/>
      <xacro:box_visual size="0.05 0.032 0.038" xyz="-0.0135 0 0" colour="servo_black"/>
    </link>
    <xacro:fixed_joint parent="base_link" child="${name}_mount_link" rpy="${pi/2} 0 ${bearing}"
                       xyz="${shoulder_radius * cos(bearing)} ${shoulder_radius * sin(bearing)}
                            ${shoulder_height}"/>

    <link name="${name}_arm_link">
      <xacro:box_inertial mass="0.012" x="${upper_arm}" y="0.02" z="0.044" xyz="${upper_arm/2} 0 0"/>
      <xacro:box_visual size="${upper_arm + 0.02} 0.02 0.003" xyz="${upper_arm/2} 0 0.021"
                        colour="print_white"/>
      <xacro:box_visual size="${upper_arm + 0.02} 0.02 0.003" xyz="${upper_arm/2} 0 -0.021"
                        colour="print_white"/>
    </link>
    <xacro:servo_joint name="${name}_shoulder" parent="${name}_mount_link" child="${name}_arm_link"
                       xyz="0 0 0" axis="0 0 1" lower="${radians(-50)}" upper="${radians(60)}"
                       effort="${ax12_stall}" velocity="${ax12_speed}"/>

    <!-- The elbow's servo is screwed to the shell. -->
    <link name="${name}_elbow_link">
      <xacro:box_inertial mass="${ax12_mass}" x="0.05" y="0.032" z="0.038" xyz="0.0135 0 0"/>
      <xacro:box_visual size="0.05 0.032 0.038" xyz="0.0135 0 0" colour="servo_black"/>
      <xacro:box_visual size="0.012 0.016 0.02" xyz="0.01 -0.023 0" colour="print_white"/>
    </link>
    <xacro:servo_joint name="${name}_elbow" parent="${name}_arm_link" child="${name}_elbow_link"
                       xyz="${upper_arm} 0 0" axis="0 0 1" lower="0" upper="${radians(155)}"
                       effort="${ax12_stall}" velocity="${ax12_speed}"/>

    <!-- The first segment has a colour of its own, which shows the front, and the rolling. -->
    <xacro:shell name="shell_upper${number}" mesh="upper_shell.stl"
                 colour="${'shell_orange' if number == 1 else 'shell_white'}">
      <inertial>
        <origin xyz="0.1313 0 0.0872"/>
        <mass value="${m}"/>
        <inertia ixx="${m * 0.00420}" iyy="${m * 0.00386}" izz="${m * 0.00309}"
                 ixy="0" ixz="${m * 0.00169}" iyz="0"/>
      </inertial>
    </xacro:shell>
    <xacro:fixed_joint parent="${name}_elbow_link" child="shell_upper${number}"
                       xyz="${-elbow_out * cos(upper_pitch) - elbow_up * sin(upper_pitch)}
                            ${elbow_out * sin(upper_pitch) - elbow_up * cos(upper_pitch)} 0"
                       rpy="${-pi/2} 0 ${-upper_pitch}"/>
  </xacro:macro>

  <!-- The legs hang low when closed. The computer and the battery sit high, to balance the ball. -->
  <xacro:property name="deck_mass" value="0.42"/>
  <xacro:property name="battery_mass" value="0.18"/>
  <xacro:property name="upper_leg_mass" value="${2 * ax12_mass + 0.012 + upper_shell_mass}"/>
  <xacro:lower_half body_mass="${3.8 - 6 * (0.27 + upper_leg_mass) - deck_mass - battery_mass}"
                    battery_mass="${battery_mass}" battery_xyz="0 0 0.125"
                    tibia_mass="${0.100 - lower_shell_mass}"/>
  <link name="top_deck">
    <xacro:box_inertial mass="${deck_mass}" x="0.12" y="0.12" z="0.03"/>
    <xacro:cylinder_visual radius="0.062" length="0.004" xyz="0 0 -0.002" colour="print_white"/>
    <xacro:cylinder_visual radius="0.02" length="0.08" xyz="0 0 -0.042" colour="print_white"/>
    <xacro:box_visual size="0.10 0.08 0.004" xyz="0 0 0.004" colour="circuit_green"/>
    <xacro:box_visual size="0.06 0.04 0.02" xyz="0 0 0.016" colour="servo_black"/>
  </link>
  <xacro:fixed_joint parent="base_link" child="top_deck" xyz="0 0 0.085"/>

  <xacro:macro name="shells_from" params="number">
    <xacro:lower_shell number="${number}"/>
    <xacro:upper_leg number="${number}"/>
    <xacro:if value="${number &lt; 6}"><xacro:shells_from number="${number + 1}"/></xacro:if>
  </xacro:macro>
  <xacro:shells_from number="1"/>
</robot>

<?xml version="1.0"?>
<!-- A small indoor robot. Its design report is symbolic, so every dimension and mass is assumed.
     base_link is on the floor, under the middle of the axle, and the column stands right above it.
     At zero the arm points straight ahead. Positive shoulder and elbow angles raise it. -->
<robot name="rover" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="../parts.xacro"/>

  <xacro:property name="wheel_radius" value="0.05"/>
  <xacro:property name="track" value="0.30"/>           <!-- b -->
  <xacro:property name="deck_height" value="0.11"/>     <!-- a -->
  <xacro:property name="column_length" value="0.14"/>   <!-- l1 -->
  <xacro:property name="upper_arm_length" value="0.22"/><!-- l2 -->
  <xacro:property name="forearm_length" value="0.20"/>  <!-- l3 -->
  <xacro:property name="castor_radius" value="0.02"/>
  <xacro:property name="castor_x" value="-0.21"/>

  <material name="hull"><color rgba="0.16 0.42 0.62 1"/></material>
  <material name="signal"><color rgba="0.95 0.52 0.10 1"/></material>

  <!-- A shape that is seen and collides, with the mass of a solid box of the given size. -->
  <xacro:macro name="solid" params="mass x y z material xyz:='0 0 0' *shape">
    <xacro:box_inertial mass="${mass}" x="${x}" y="${y}" z="${z}" xyz="${xyz}"/>
    <visual>
      <origin xyz="${xyz}"/>
      <geometry><xacro:insert_block name="shape"/></geometry>
      <material name="${material}"/>
    </visual>
    <collision>
      <origin xyz="${xyz}"/>
      <geometry><xacro:insert_block name="shape"/></geometry>
    </collision>
  </xacro:macro>

  <link name="base_link">
    <xacro:solid mass="2.6" x="0.32" y="0.26" z="0.08" material="hull"
                 xyz="-0.08 0 ${deck_height - 0.04}">
      <box size="0.32 0.26 0.08"/>
    </xacro:solid>
  </link>

  <!-- The battery lies aft, so the castor stays loaded with the arm stretched out in front. -->
  <link name="battery">
    <xacro:solid mass="1.4" x="0.09" y="0.18" z="0.05" material="servo_black">
      <box size="0.09 0.18 0.05"/>
    </xacro:solid>
  </link>
  <xacro:fixed_joint parent="base_link" child="battery" xyz="-0.18 0 ${deck_height - 0.02}"/>

  <!-- A ball castor. -->
  <link name="castor">
    <xacro:solid mass="0.08" x="0.03" y="0.03" z="0.03" material="aluminium">
      <sphere radius="${castor_radius}"/>
    </xacro:solid>
  </link>
  <xacro:fixed_joint parent="base_link" child="castor" xyz="${castor_x} 0 ${castor_radius}"/>

  <!-- The tyres are crowned, so they touch the floor at one point, as a sphere does. -->
  <xacro:macro name="wheel" params="side y">
    <link name="${side}_wheel_link">
      <xacro:box_inertial mass="0.15" x="0.087" y="0.02" z="0.087"/>
      <collision><geometry><sphere radius="${wheel_radius}"/></geometry></collision>
      <xacro:cylinder_visual radius="${wheel_radius}" length="0.02" colour="rubber"
                             rpy="${pi/2} 0 0"/>
      <xacro:box_visual size="0.08 0.024 0.014" colour="aluminium"/>
    </link>
    <joint name="${side}_wheel" type="continuous">
      <parent link="base_link"/>
      <child link="${side}_wheel_link"/>
      <origin xyz="0 ${y} ${wheel_radius}"/>
      <axis xyz="0 1 0"/>
      <limit effort="1.0" velocity="16.0"/>
    </joint>
  </xacro:macro>
  <xacro:wheel side="left" y="${track / 2}"/>
  <xacro:wheel side="right" y="${-track / 2}"/>

  <link name="column_link">
    <xacro:solid mass="0.35" x="0.05" y="0.05" z="${column_length}" material="aluminium"
                 xyz="0 0 ${column_length / 2}">
      <cylinder radius="0.028" length="${column_length}"/>
    </xacro:solid>
  </link>
  <xacro:servo_joint name="column" parent="base_link" child="column_link" xyz="0 0 ${deck_height}"
                     axis="0 0 1" lower="-2.6" upper="2.6" effort="4.0" velocity="3.0"/>

  <xacro:macro name="arm_link" params="name joint parent xyz length mass width lower upper">
    <link name="${name}">
      <xacro:solid mass="${mass}" x="${length}" y="${width}" z="${width}" material="aluminium"
                   xyz="${length / 2} 0 0">
        <box size="${length} ${width} ${width}"/>
      </xacro:solid>
      <xacro:cylinder_visual radius="${0.9 * width}" length="${2 * width}" colour="hull"
                             rpy="${pi/2} 0 0"/>
    </link>
    <xacro:servo_joint name="${joint}" parent="${parent}" child="${name}" xyz="${xyz}" axis="0 -1 0"
                       lower="${lower}" upper="${upper}" effort="4.0" velocity="3.0"/>
  </xacro:macro>
  <xacro:arm_link name="upper_arm" joint="shoulder" parent="column_link" xyz="0 0 ${column_length}"
                  length="${upper_arm_length}" mass="0.22" width="0.032" lower="-0.4" upper="2.1"/>
  <xacro:arm_link name="forearm" joint="elbow" parent="upper_arm" xyz="${upper_arm_length} 0 0"
                  length="${forearm_length}" mass="0.14" width="0.022" lower="-2.6" upper="0.5"/>

  <link name="tip">
    <xacro:solid mass="0.03" x="0.025" y="0.025" z="0.025" material="signal">
      <sphere radius="0.016"/>
    </xacro:solid>
  </link>
  <xacro:fixed_joint parent="forearm" child="tip" xyz="${forearm_length} 0 0"/>
</robot>

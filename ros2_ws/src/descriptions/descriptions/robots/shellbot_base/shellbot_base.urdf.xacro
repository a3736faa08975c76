<?xml version="1.0"?>
<!-- Shellbot as its prototype was built: the lower half alone. -->
<robot name="shellbot_base" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="lower_half.xacro"/>
  <!-- The prototype's own mass is not known, so it is ASSUMED to carry the whole robot's 3.8 kg. -->
  <xacro:lower_half body_mass="${3.8 - 6 * 0.27 - 0.18}" battery_mass="0.18"/>
</robot>

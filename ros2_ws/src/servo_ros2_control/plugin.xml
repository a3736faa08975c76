<library path="servo_ros2_control">
  <class name="servo_ros2_control/ServoSystem"
         type="servo_ros2_control::ServoSystem"
         base_class_type="hardware_interface::SystemInterface">
    <description>Position-controlled servos on a Dynamixel bus, a Maestro or a PCA9685.</description>
  </class>
</library>

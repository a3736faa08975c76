cmake_minimum_required(VERSION 3.16)
project(servo_ros2_control LANGUAGES CXX)

find_package(ament_cmake REQUIRED)
find_package(ament_index_cpp REQUIRED)
find_package(hardware_interface REQUIRED)
find_package(pluginlib REQUIRED)
find_package(rclcpp REQUIRED)
find_package(rclcpp_lifecycle REQUIRED)

add_library(servo_ros2_control SHARED
  src/child_process.cpp
  src/driver_link.cpp
  src/servo_system.cpp
)
target_compile_features(servo_ros2_control PRIVATE cxx_std_17)
# The calls that all of Jazzy's ros2_control releases share are deprecated in the later ones.
target_compile_options(servo_ros2_control PRIVATE -Wall -Wextra -Wno-deprecated-declarations)
target_include_directories(servo_ros2_control PRIVATE include)
target_link_libraries(servo_ros2_control PRIVATE
  ament_index_cpp::ament_index_cpp
  hardware_interface::hardware_interface
  pluginlib::pluginlib
  rclcpp::rclcpp
  rclcpp_lifecycle::rclcpp_lifecycle
)

pluginlib_export_plugin_description_file(hardware_interface plugin.xml)
install(TARGETS servo_ros2_control LIBRARY DESTINATION lib)

ament_package()

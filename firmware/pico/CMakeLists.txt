# Two libraries for add_subdirectory() in a Pico project, which brings the SDK and micro-ROS itself.
# They are INTERFACE libraries, as the SDK's own are, so they take that project's settings.

get_filename_component(firmware "${CMAKE_CURRENT_LIST_DIR}" DIRECTORY)
file(GLOB core CONFIGURE_DEPENDS "${firmware}/core/*.c")
file(GLOB node CONFIGURE_DEPENDS "${firmware}/node/*.c")

add_library(tarsus_board INTERFACE)
target_sources(tarsus_board INTERFACE
  ${core} "${firmware}/pico/board.c" "${firmware}/pico/half_duplex.c")
target_include_directories(tarsus_board INTERFACE "${firmware}/include" "${firmware}/pico/include")
target_link_libraries(tarsus_board INTERFACE
  pico_stdlib hardware_pio hardware_pwm hardware_spi hardware_watchdog)

add_library(tarsus_leg INTERFACE)
target_sources(tarsus_leg INTERFACE "${firmware}/pico/leg_main.c")
target_link_libraries(tarsus_leg INTERFACE tarsus_board)

# The project adds micro-ROS, and the folder of its tarsus_robot.h.
add_library(tarsus_node INTERFACE)
target_sources(tarsus_node INTERFACE
  ${node} "${firmware}/pico/node_main.c" "${firmware}/pico/transport.c")
target_include_directories(tarsus_node INTERFACE "${firmware}/node")
target_link_libraries(tarsus_node INTERFACE tarsus_board pico_multicore pico_stdio_usb)

#!/bin/bash
# Runs a command with ROS 2 and the built workspace sourced.
set -e
source /opt/ros/jazzy/setup.bash
source "$COLCON_OUTPUT/install/local_setup.bash"
exec "$@"

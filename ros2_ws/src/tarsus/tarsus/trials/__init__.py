"""A controller and its robot in physics, without ROS, measured from the simulator's truth."""

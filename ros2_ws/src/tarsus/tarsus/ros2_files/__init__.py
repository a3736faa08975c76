"""The files that a full ROS 2 needs of a robot, generated so that every robot has them."""

"""`tarsus teleop`: the keys, and the terminal that they come from. Free of ROS."""

"""The plan of which nodes to start, shared by `tarsus up` and the launch files. Free of ROS."""

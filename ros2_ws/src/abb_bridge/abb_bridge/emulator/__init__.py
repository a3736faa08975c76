"""An IRC5 that runs the ROS-Industrial RAPID server, faults and all, on loopback."""

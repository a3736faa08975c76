"""The command line, the launch files and the plan of which nodes to start."""

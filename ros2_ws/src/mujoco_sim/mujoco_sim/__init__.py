"""Physics, worlds, sensors and the simulator node."""

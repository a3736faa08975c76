"""Leg kinematics, the gait engine, terrain and the walker node."""

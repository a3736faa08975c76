"""Servo buses, their emulators, calibration and the hardware node."""

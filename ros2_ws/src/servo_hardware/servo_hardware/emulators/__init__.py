"""Devices that speak the real bytes, and fail as real ones do. They share no code with a bus."""

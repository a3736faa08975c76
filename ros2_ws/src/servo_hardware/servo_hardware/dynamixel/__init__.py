"""Dynamixel servos below the bus interface: their tables, their packets, and finding them."""

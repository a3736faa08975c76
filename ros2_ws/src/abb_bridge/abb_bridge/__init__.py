"""The ABB IRC5 client and emulator, and IRB 120 kinematics."""

"""What every Tarsus node shares."""

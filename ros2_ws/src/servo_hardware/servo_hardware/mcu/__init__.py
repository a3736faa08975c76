"""The host's side of the leg controller firmware: its frames, its settings and its header."""

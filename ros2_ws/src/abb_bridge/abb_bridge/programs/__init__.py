"""Arm programs: read from YAML or RAPID, checked, run, and exported."""

"""Whole-body control of a 3R arm on a differential drive."""

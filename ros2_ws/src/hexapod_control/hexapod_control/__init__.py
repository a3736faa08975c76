"""Gaits for six legs and more, and folding and rolling."""

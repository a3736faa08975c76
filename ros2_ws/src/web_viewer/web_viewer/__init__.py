"""The 3D page with its controls."""

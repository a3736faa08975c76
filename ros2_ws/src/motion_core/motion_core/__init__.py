"""Transforms, chains, Jacobians, closed-loop IK and time laws."""

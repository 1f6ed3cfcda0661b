"""Closed-form inverse kinematics, derived from the table."""

"""Rotations and rigid transforms. `T_a_b` maps coordinates in frame b to frame a."""

"""Poses, joint vectors and waypoints, as people paste them."""

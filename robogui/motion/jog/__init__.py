"""Jogging: a path that is traced just ahead of the arm, and the timing along it."""

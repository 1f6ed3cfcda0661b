"""Immutable data: robots, programs and projects, with units and expressions."""

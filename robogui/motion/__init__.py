"""Jogging, profiles, paths and planning."""

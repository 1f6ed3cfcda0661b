"""The teach pendant."""

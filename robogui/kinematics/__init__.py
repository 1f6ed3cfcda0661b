"""Frames, Jacobians and singularities, batched over leading axes."""

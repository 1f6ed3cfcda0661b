"""The Frames page: a calculator for rotations, transforms and mobility."""

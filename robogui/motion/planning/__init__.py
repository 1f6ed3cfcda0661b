"""The stages of the planner: paths, joint curves, time laws, samples and their checks."""

"""The Pose & IK page: a target, and every branch that reaches it."""

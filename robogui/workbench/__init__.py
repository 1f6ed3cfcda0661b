"""What the user is doing, as plain evented state with no Qt in it."""

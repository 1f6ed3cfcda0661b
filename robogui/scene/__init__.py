"""What to draw, as plain data: meshes, lines and labels, and the camera that looks at them."""

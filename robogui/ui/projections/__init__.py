"""The Projections view: the arm drawn to scale in the XY, YZ and XZ planes."""

"""The 3D view: a scene drawn with OpenGL or with QPainter, on screen and as a figure."""

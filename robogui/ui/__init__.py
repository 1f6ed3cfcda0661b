"""The window, its panels and the exporters: the only place for Qt and OpenGL."""

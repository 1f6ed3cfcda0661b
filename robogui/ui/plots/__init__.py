"""Plots against time."""

import PySide6.QtCore  # noqa: F401  pyqtgraph binds to whichever Qt is imported first

"""The small 3D view beside a calculator."""

import math

from PySide6.QtWidgets import QSizePolicy

from robogui.scene.camera import Camera
from robogui.ui.view3d.widget import SceneWidget


class FrameView(SceneWidget):
    """It takes what room is left, and starts as textbooks draw: X to the front, Y to the right."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.camera = Camera(azimuth=math.radians(18), elevation=math.radians(24))
        self.fit()

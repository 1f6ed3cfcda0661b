"""A workbench for serial robot arms. The Python API uses SI units and radians."""

from robogui.errors import RoboguiError
from robogui.formats.load import load_robot
from robogui.kinematics.forward import forward_kinematics, link_frames
from robogui.kinematics.jacobian import jacobian

__all__ = ["RoboguiError", "forward_kinematics", "jacobian", "link_frames", "load_robot"]

"""Everything that the user makes and saves."""

from dataclasses import dataclass

from robogui.arrays import Array
from robogui.model.robot import Robot


@dataclass(frozen=True, eq=False)
class Project:
    robot: Robot
    start: Array | None = None  # the joints that the program starts from; None: the robot's home

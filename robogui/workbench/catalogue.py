"""The catalogue in the order in which the window offers it."""

from functools import cache

from robogui.formats.catalogue import catalogue_ids, catalogue_robot
from robogui.model.robot import Robot


@cache
def catalogue_groups() -> dict[str, list[Robot]]:
    robots = sorted(map(catalogue_robot, catalogue_ids()), key=lambda robot: robot.name.lower())
    return {
        "Six joints": [robot for robot in robots if robot.dof == 6],
        "Seven joints": [robot for robot in robots if robot.dof > 6],
        "Short arms": [robot for robot in robots if robot.dof < 6],
    }

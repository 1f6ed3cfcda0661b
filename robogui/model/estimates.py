"""Ratings, inertias and the floor: as given, or estimated from the arm's size with a caveat."""

import numpy as np

from robogui.arrays import Array, frozen
from robogui.model.parts import Inertia
from robogui.model.robot import Robot, per_robot
from robogui.spatial.transforms import invert

_DENSITY = 1100.0  # kg/m³ of a link's outer shape: a hollow casting with its drives
_RAMP = 0.3  # seconds from rest to full speed


@per_robot
def max_speeds(robot: Robot) -> Array:
    """(dof,). Longer arms are taken to turn more slowly."""
    turning = np.radians(np.clip(round(12 / np.sqrt(robot.reach)) * 10, 30, 240))
    sliding = float(f"{0.3 * robot.reach:.1g}")
    return frozen([j.max_speed or (sliding if j.prismatic else turning) for j in robot.joints])


@per_robot
def max_accelerations(robot: Robot) -> Array:
    """(dof,)."""
    pairs = zip(robot.joints, max_speeds(robot), strict=True)
    return frozen([joint.max_acceleration or speed / _RAMP for joint, speed in pairs])


@per_robot
def max_efforts(robot: Robot) -> Array:
    """(dof,), infinite where not given: a torque limit is never guessed."""
    return frozen([joint.max_effort or np.inf for joint in robot.joints])


@per_robot
def link_inertias(robot: Robot) -> tuple[Inertia, ...]:
    """Each link's body in its own frame, with the payload on the last.

    An arm with no inertias at all gets a rod from each axis to the next. Where only some are
    missing, those links are massless, as in a textbook problem.
    """
    if any(link.inertia for link in robot.links):
        bodies = [link.inertia or Inertia() for link in robot.links]
    else:
        bodies = [_rod(robot, i) for i in range(len(robot.links))]
    if robot.payload:
        bodies[-1] += robot.payload.moved(robot.T_flange_tool)
    return tuple(bodies)


def _rod(robot: Robot, index: int) -> Inertia:
    link = robot.links[index]
    radius = robot.reach * (0.045 - 0.025 * index / max(len(robot.links) - 1, 1))
    span = robot.fixed[index + 1, :3, 3]
    length = max(float(np.linalg.norm(span)), 2 * radius)
    if link.prismatic:
        length = max(length, float(np.ptp(robot.ranges[link.joint])) / 2)
    along = span / np.linalg.norm(span) if span.any() else np.array([0.0, 0.0, 1.0])
    mass = _DENSITY * np.pi * radius**2 * length
    axial, across = mass * radius**2 / 2, mass * (3 * radius**2 + length**2) / 12
    tensor = across * np.eye(3) + (axial - across) * np.outer(along, along)
    return Inertia(mass, span / 2, tensor).moved(invert(link.T_axis_link))


@per_robot
def floor_height(robot: Robot) -> float:
    """The world z of the floor.

    A table that starts at the shoulder says nothing of the pedestal under it, so such an arm
    gets one; so does an arm that is hung on a wall or a ceiling.
    """
    base = float(robot.T_world_base[2, 3])
    if robot.pedestal is not None:
        return base - robot.pedestal
    if robot.T_world_base[2, 2] < 0.9:
        return min(0.0, base - 0.8 * robot.reach)
    second = robot.fixed[0] @ robot.fixed[1]
    if robot.base_visuals or second[2, 3] - min(0.0, base) > 0.03 * robot.reach:
        return min(0.0, base)
    flat = robot.links[0].prismatic or (np.abs(robot.fixed[:-1, 2, 2]) > 0.999).all()
    return base - (0.12 if flat else 0.6) * robot.reach


def inertia_caveat(robot: Robot) -> str:
    """What to say beside a torque, mass matrix or energy of this arm; empty if nothing."""
    missing = [str(i + 1) for i, link in enumerate(robot.links) if link.inertia is None]
    if len(missing) == len(robot.links):
        return "Masses and inertias are estimated from the arm's size"
    if missing:
        return f"No mass is given for link {', '.join(missing)}: taken as massless"
    if not any(link.inertia.com.any() for link in robot.links if link.inertia):
        return "Centres of mass are taken at the link frames' origins"
    return ""


def speed_caveat(robot: Robot) -> str:
    """What to say beside a time that rests on this arm's speed limits; empty if nothing."""
    if any(joint.max_speed is None for joint in robot.joints):
        return "Speed and acceleration limits are estimated from the arm's size"
    if any(joint.max_acceleration is None for joint in robot.joints):
        return "Acceleration limits are estimated from the speed limits"
    return ""

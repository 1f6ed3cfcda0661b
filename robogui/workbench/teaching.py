"""Making steps: from where the arm is, and from a list of waypoints."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from robogui.arrays import Array
from robogui.kinematics.forward import forward_kinematics
from robogui.model.program import MIN_DURATION, Move, Step, Vector, speed_unit, vector
from robogui.model.project import Project
from robogui.model.robot import Robot
from robogui.model.units import Units
from robogui.motion.plan import Plan
from robogui.motion.task import task_of
from robogui.spatial.rotations import rpy_from_rotation

if TYPE_CHECKING:
    from robogui.formats.waypoint_text import Waypoints


def pose_at(robot: Robot, q: Array) -> tuple[Vector, Vector | None]:
    """xyz and rpy; no rpy for an arm whose joints are all needed for the position."""
    T = forward_kinematics(robot, q)
    turns = not task_of(robot).position_only
    return vector(T[:3, 3]), vector(rpy_from_rotation(T[:3, :3])) if turns else None


def taught_step(project: Project, index: int, move: Move, q: Array) -> Step:
    """A step for place `index` of the program that takes the arm to `q`."""
    robot = project.robot
    xyz, rpy = pose_at(robot, q)
    if move == "joint":
        return Step(move, q=vector(q))
    if move == "wait":
        return Step(move, duration=1.0)
    if move == "line":
        return Step(move, xyz=xyz, rpy=rpy)
    if move == "spline":
        return Step(move, points=(xyz,), rpy=rpy)
    start, end = _point_before(project, index), np.array(xyz)
    if np.linalg.norm(end - start) < 1e-3 * robot.reach:
        inwards = (robot.T_world_base[:3, 3] - start) * (1, 1, 0)
        inwards = inwards / np.linalg.norm(inwards) if inwards.any() else np.array([1.0, 0, 0])
        end = start + 0.1 * robot.reach * inwards
    # The via point is a first guess: a level bulge, which makes the chord a circle's diameter.
    aside = np.cross((0, 0, 1), end - start)
    aside = aside if np.linalg.norm(aside) > 1e-6 else np.cross((1, 0, 0), end - start)
    bulge = np.linalg.norm(end - start) * (0.5 if move == "circle" else 0.2)
    via = (start + end) / 2 + bulge * aside / np.linalg.norm(aside)
    return Step(move, via=vector(via), xyz=vector(end), rpy=rpy if move == "arc" else None)


def _point_before(project: Project, index: int) -> Array:
    q = project.q_start
    for step in reversed(project.program[:index]):
        if step.q is not None and len(step.q) == project.robot.dof:
            q = np.array(step.q)
            break
        point = step.drawing.xyz if step.drawing else step.points[-1] if step.points else step.xyz
        if point is not None and step.move != "circle":
            return np.array(point)
    return forward_kinematics(project.robot, q)[:3, 3]


def retimed(step: Step, timing: str, robot: Robot, plan: Plan | None, index: int) -> Step:
    """`step` timed by "duration" or "speed", with a round value near to what `plan` gives it."""
    if not timing or getattr(step, timing):
        return step if timing else replace(step, duration=None, speed=None)
    duration, speed = 2.0, 0.5 if step.move == "joint" else 0.1 * robot.reach
    if plan is not None and (own := plan.step == index).any() and index + 1 < len(plan.starts):
        duration = max(float(np.ceil(10.5 * np.diff(plan.starts)[index])) / 10, 0.1)
        counted = ~robot.prismatic | robot.prismatic.all()
        rates = np.abs(plan.qd[own][:, counted]) if step.move == "joint" else plan.speed[own]
        speed = 0.95 * float(rates.max()) if rates.max() > 1e-5 else speed
    if timing == "duration":
        return replace(step, duration=duration, speed=None)
    unit = speed_unit(step.move, robot, Units())
    return replace(step, duration=None, speed=unit.to_si(float(f"{unit.from_si(speed):.2g}")))


def waypoint_steps(waypoints: "Waypoints") -> Sequence[Step]:
    """Joint moves for joint values; for poses a joint move to the first, then lines.

    Times mark samples of one motion, so timed waypoints are passed without stopping.
    """
    rows = waypoints.xyz if waypoints.q is None else waypoints.q
    count, times = 0 if rows is None else len(rows), waypoints.times
    steps = []
    for i in range(count):
        timed = times is not None and i > 0
        xyz = None if waypoints.xyz is None else vector(waypoints.xyz[i])
        steps.append(
            Step(
                "line" if i and xyz else "joint",
                q=None if waypoints.q is None else vector(waypoints.q[i]),
                xyz=xyz,
                rpy=None if waypoints.R is None else vector(rpy_from_rotation(waypoints.R[i])),
                duration=None if times is None or not i else _interval(times, i),
                profile="quintic" if timed and not xyz else "jerk-limited",
                stop=not timed or i == count - 1,
            )
        )
    return steps


def _interval(times: Array, i: int) -> float:
    return max(round(float(times[i] - times[i - 1]), 9), MIN_DURATION)

"""The geometry of one step: its joints as a function of progress, with no timing yet."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline, PPoly

from robogui.arrays import Array
from robogui.errors import InputError
from robogui.ik import IKResult, inverse_kinematics
from robogui.kinematics.forward import forward_kinematics
from robogui.kinematics.singularity import singularity_title
from robogui.model.program import Scheme, Step
from robogui.model.robot import Robot
from robogui.model.step_text import point_text
from robogui.model.units import DEGREE
from robogui.motion.plan import Kind
from robogui.motion.planning.following import Followed, follow
from robogui.motion.planning.paths import ToolPath, tool_path
from robogui.motion.planning.profiles import Jet
from robogui.motion.planning.singular_paths import damped_curve, piecewise, smoothest_curve
from robogui.motion.task import TOLERANCE, error_sizes, task_of
from robogui.spatial.rotations import rotation_from_rpy
from robogui.spatial.transforms import pose_error, transform

_STEEP = 12  # a joint curve whose greatest slope is this many times its mean grazes a singularity


class StepError(Exception):
    """A step that has no joint curve. `xyz` is where it fails, and `path` what it asked for."""

    def __init__(
        self, kind: Kind, message: str, xyz: Array | None = None, path: ToolPath | None = None
    ) -> None:
        super().__init__(message)
        self.kind, self.xyz, self.path = kind, xyz, path


@dataclass(frozen=True, eq=False)
class Segment:
    """A step other than a drawing, and the joints along it for s from 0 to 1."""

    step: Step
    index: int  # in the program; the segments of a drawing share one
    curve: PPoly
    path: ToolPath | None  # None for a joint move or a wait
    q_end: Array
    R_held: Array  # the orientation that the next step keeps unless it has its own
    via_points: Array  # (k, 3)

    def joints(self, s: Array) -> Jet:
        return self.curve(s), self.curve(s, 1), self.curve(s, 2)

    @cached_property
    def probes(self) -> Array:
        return _probes(self.curve)

    @cached_property
    def still(self) -> bool:
        return bool(np.abs(self.curve(self.probes, 1)).max() < 1e-8)


def make_segment(
    robot: Robot,
    step: Step,
    index: int,
    q: Array,
    R_held: Array,
    scheme: Scheme,
    check: Callable[[], None],
) -> Segment:
    """The segment that starts from the joints `q`. Raises StepError."""
    if step.move in ("joint", "wait"):
        q_end = q if step.move == "wait" else _joint_goal(robot, step, q)
        T = forward_kinematics(robot, q_end)
        curve = PPoly.construct_fast(np.array([[q_end - q], [q]]), np.array([0.0, 1.0]))
        return Segment(step, index, curve, None, q_end, T[:3, :3], T[None, :3, 3])
    holds = task_of(robot).holds_orientation
    T_start = forward_kinematics(robot, q)
    R_end = R_held if holds else T_start[:3, :3]
    R_end = R_end if step.rpy is None else rotation_from_rpy(step.rpy)
    try:
        path = tool_path(step, T_start, R_end)
    except InputError as error:
        raise StepError("input", str(error), T_start[:3, 3]) from None
    via_points = np.array([p for p in (*step.points, step.via, step.xyz) if p is not None])
    if scheme.method == "joint":
        s = np.linspace(0, 1, scheme.via_points + 2)
        curve, via_points = CubicSpline(s, _via_joints(robot, path, q, s, check)), path.position(s)
    else:
        path, curve = _joint_curve(robot, path, q, scheme, check)
    q_end = curve(1.0)
    if not holds:
        T_end = forward_kinematics(robot, q_end)
        angle = error_sizes(pose_error(path(np.array(1.0)), T_end))[1]
        if step.rpy is not None and angle > TOLERANCE[1]:
            cause = (
                f"with {robot.dof} joints the tool cannot take this orientation at the end, and "
                f"misses it by {DEGREE.text(angle)}; leave the orientation out"
            )
            raise StepError("reach", cause, T_end[:3, 3], path)
        R_end = T_end[:3, :3]
    return Segment(step, index, curve, path, q_end, R_end, via_points)


def ik_target(robot: Robot, T: Array) -> Array:
    """What of the pose `T` this arm is asked to reach exactly."""
    return T if task_of(robot).holds_orientation else T[:3, 3]


def pose_solutions(robot: Robot, step: Step, q: Array) -> IKResult:
    """The branches of a joint move to a pose, for an arm that comes from `q`."""
    xyz = np.array(step.xyz)
    if step.rpy is not None:
        return inverse_kinematics(robot, transform(rotation_from_rpy(step.rpy), xyz), q)
    T = transform(forward_kinematics(robot, q)[:3, :3], xyz)
    return inverse_kinematics(robot, ik_target(robot, T), q)


def _joint_goal(robot: Robot, step: Step, q: Array) -> Array:
    if step.q is not None:
        if len(step.q) != robot.dof:
            cause = f"it has {len(step.q)} joint values, and {robot.name} has {robot.dof} joints"
            raise StepError("input", cause)
        return np.array(step.q)
    xyz = np.array(step.xyz)
    result = pose_solutions(robot, step, q)
    place = f"its target {point_text(xyz, robot.units.length)}"
    if not result.solutions:
        raise StepError("reach", f"{place} is out of reach. {result.reason}".strip(), xyz)
    named = [s for s in result.solutions if _names(step.branch, s.label)]
    usable = [s for s in named if s.within_limits]
    if usable:
        return usable[0].q
    others = "; ".join(s.label for s in result.solutions if s.within_limits)
    hint = f". These branches reach it: {others}" if others else ""
    if not named:
        raise StepError("reach", f"no branch {step.branch!r} reaches {place}{hint}", xyz)
    joints = ", ".join(robot.joints[i].name for i in named[0].broken)
    which = f"on branch {step.branch!r}" if step.branch else "on every branch"
    cause = f"{place} is past a joint limit {which} ({joints} on {named[0].label!r}){hint}"
    raise StepError("limit", cause, xyz)


def _names(branch: str, label: str) -> bool:
    """Whether `label` has every part of `branch`: "left, up" names "left, elbow up, no flip"."""

    def parts(text: str) -> set[str]:
        text = re.sub(r"\bno[\s_-]*flip", "noflip", text.lower())
        return set(re.findall(r"\w+", text))

    return parts(branch) <= parts(label)


def _joint_curve(
    robot: Robot, path: ToolPath, q: Array, scheme: Scheme, check: Callable[[], None]
) -> tuple[ToolPath, PPoly]:
    """The exact curve; or, at a singularity, a gentler one that is within the tolerance."""
    followed = follow(robot, path, q, check)
    failure = None if followed.reached == 1 else _diagnose(robot, path, followed)
    may_improve = failure.kind != "reach" if failure else _breaks_limits(robot, followed.curve)
    if may_improve and (other := _other_self_motion(robot, path, q, check)):
        followed, failure = other, None
    exact = None if failure else followed.curve
    steepness, place = _steepest(robot, exact) if exact else (np.inf, followed.reached)
    if steepness < _STEEP:
        return path, exact
    at_an_end = not 0.02 < place < 0.98
    found = []
    if not failure or failure.kind != "reach" or place > 0.98:
        for gentler, curve in _gentler_curves(robot, path, q, at_an_end, check):
            if curve and _steepest(robot, curve)[0] < min(steepness / 2, 4 * _STEEP):
                found.append((gentler, curve))
                if not _breaks_limits(robot, curve):
                    return gentler, curve
    if found:
        return found[0]
    if not failure:
        return path, exact
    if failure.kind == "singularity" and scheme.method == "rate" and scheme.damping:
        return path, piecewise(damped_curve(robot, path, q, check))
    raise failure


def _gentler_curves(
    robot: Robot, path: ToolPath, q: Array, at_an_end: bool, check: Callable[[], None]
) -> Iterator[tuple[ToolPath, PPoly | None]]:
    eased = path.with_eased_ends()
    if at_an_end:
        followed = follow(robot, eased, q, check)
        yield eased, followed.curve if followed.reached == 1 else None
    yield path, smoothest_curve(robot, path, q, check)
    if at_an_end:
        yield eased, smoothest_curve(robot, eased, q, check)


def _other_self_motion(
    robot: Robot, path: ToolPath, q: Array, check: Callable[[], None]
) -> Followed | None:
    """A redundant arm's way along all of `path` within the limits, avoiding them more or less."""
    if task_of(robot).redundant and not robot.outside_limits(q).any():
        for avoidance in (8.0, 40.0, 0.0):
            followed = follow(robot, path, q, check, avoidance)
            if followed.reached == 1 and not _breaks_limits(robot, followed.curve):
                return followed
    return None


def _via_joints(
    robot: Robot, path: ToolPath, q: Array, s: Array, check: Callable[[], None]
) -> Array:
    """The joints at the via points: on the path's own branch, or else each nearest to the last."""
    try:
        followed, curve = _joint_curve(robot, path, q, Scheme(), check)
        return curve(0.5 - np.sin(np.arcsin(1 - 2 * s) / 3) if followed.eased else s)
    except StepError:
        rows = [q]
        for T in path(s[1:]):
            check()
            solutions = inverse_kinematics(robot, ik_target(robot, T), rows[-1]).solutions
            if not solutions:
                raise
            rows.append(min(solutions, key=lambda solution: not solution.within_limits).q)
        return np.array(rows)


def _diagnose(robot: Robot, path: ToolPath, followed: Followed) -> StepError:
    """Why following stopped: is what lies ahead out of every branch's reach, or only this one's?"""
    s = followed.reached
    xyz = path.position(np.array(s))
    place = f"{s:.0%} of the way along, at {point_text(xyz, robot.units.length)}"
    just_ahead = min(0.002 * robot.reach / max(path.length, 1e-9), 0.02)
    for ahead in (s + just_ahead, 1.0, *np.linspace(s, 1, 6)[1:-1]):
        T = path(np.array(min(ahead, 1.0)))
        result = inverse_kinematics(robot, ik_target(robot, T), followed.q_end)
        if not result.solutions or result.shift:
            points = path.position(np.array([min(ahead, 1.0), 1.0]))
            results = (inverse_kinematics(robot, point, followed.q_end) for point in points)
            hint = "; the tool can get there, but not turned this way"
            hint *= all(found.solutions and not found.shift for found in results)
            return StepError("reach", f"the path goes out of reach {place}{hint}", xyz, path)
    title = singularity_title(robot, followed.q_end)
    cause = f"the path meets the {title} {place}, and the joints would have to jump to go on"
    return StepError("singularity", cause, xyz, path)


def _probes(curve: PPoly) -> Array:
    """Values of s that lie close together wherever `curve` changes quickly."""
    pieces = len(curve.x) - 1
    return np.interp(np.linspace(0, pieces, max(6 * pieces, 24) + 1), range(pieces + 1), curve.x)


def _steepest(robot: Robot, curve: PPoly) -> tuple[float, float]:
    """The greatest slope of `curve` as a multiple of its mean, and the s where it is."""
    s = _probes(curve)
    slopes = np.abs(curve(s, 1) / task_of(robot).joint_scale).max(axis=1)
    return float(slopes.max() / (np.trapezoid(slopes, s) + 1e-6)), float(s[slopes.argmax()])


def _breaks_limits(robot: Robot, curve: PPoly) -> bool:
    return bool(robot.outside_limits(curve(_probes(curve))).any())

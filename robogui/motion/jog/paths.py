"""The paths q(s) of a jog, as cubic pieces that are made only when they are asked for."""

import math
from collections.abc import Generator
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from robogui.arrays import Array
from robogui.kinematics.conditioning import NEAR, singularity_distance, task_space
from robogui.kinematics.forward import forward_kinematics
from robogui.kinematics.jacobian import pose_and_jacobian
from robogui.model.robot import Robot
from robogui.motion.task import task_of
from robogui.spatial.rotations import rotation_from_vector
from robogui.spatial.transforms import pose_error, transform

# Every length here is a share of the arm's reach, so that it compares with an angle.
_MAX_GAIN = 60.0  # joint travel per tool travel, past which a singularity is too near to go on
_ESCAPE_GAIN = 2000.0  # and past which it is too near even to back away from
_LONGEST, _SHORTEST = 0.02, 2e-5  # of a piece
_JOINT_STEP = 0.04  # the most that a joint moves in one piece
_STRAY = 1e-7  # how far the middle of a piece may be from the line
_MARGIN = 1e-3  # how far short of a limit a Cartesian jog stops
_DAMPING = 1e-6

_POSE, _POSITION, _ORIENTATION = slice(0, 6), slice(0, 3), slice(3, 6)


@dataclass(frozen=True, eq=False)
class Halt:
    """Why a path ends at `q`, before the distance that was asked for."""

    cause: Literal["limit", "singularity", "direction"]
    q: Array
    joint: int = 0  # the one at its limit


@dataclass(frozen=True, eq=False)
class Piece:
    """q(s) = c₀ + c₁s + c₂s² + c₃s³ for s from 0 to `length`."""

    length: float
    c: Array  # (4, dof)

    @classmethod
    def between(cls, length: float, q0: Array, dq0: Array, q1: Array, dq1: Array) -> "Piece":
        mean = (q1 - q0) / length
        square, cube = (3 * mean - 2 * dq0 - dq1) / length, (dq0 + dq1 - 2 * mean) / length**2
        return cls(length, np.array([q0, dq0, square, cube]))

    def at(self, s: float) -> Array:
        """(3, dof): q and its first two derivatives by s."""
        return np.array([[1, s, s * s, s**3], [0, 1, 2 * s, 3 * s * s], [0, 0, 2, 6 * s]]) @ self.c


Path: TypeAlias = Generator[Piece, None, Halt | None]


def joint_path(q: Array, joint: int, distance: float, limits: Array) -> Path:
    """One joint moves by `distance`, which is signed and may be infinite, or up to its limit."""
    sign = np.sign(distance)
    room = max(sign * (limits[joint, int(sign > 0)] - q[joint]), 0.0)
    left, direction = min(abs(distance), room), sign * np.eye(len(q))[joint]
    while left > 1e-12:
        length = min(left, 1000.0)
        yield Piece(length, np.array([q, direction, 0 * q, 0 * q]))
        q, left = q + length * direction, left - length
    return Halt("limit", q, joint) if room < abs(distance) - 1e-9 else None


def tool_path(robot: Robot, q: Array, twist: Array, distance: float, limits: Array) -> Path:
    """The tool moves along, or turns about, the unit `twist` (6, world axes) by `distance`.

    It holds the rest of its pose, or as much of that as the arm has joints for.
    """
    halt = None
    for rows in _holds(robot, twist):
        halt = yield from _Tracer(robot, q, twist, limits, rows).trace(distance)
        if halt is None or halt.cause == "limit" or halt.q is not q:
            return halt
    return Halt("singularity" if _any_direction(robot, q) else "direction", q)


def directions(robot: Robot, q: Array, R_world_frame: Array) -> list[bool]:
    """Which of X, Y, Z, Rx, Ry, Rz of a frame the arm has at `q`."""
    if _any_direction(robot, q):
        return [True] * 6
    free = np.tile([-np.inf, np.inf], (robot.dof, 1))
    return [
        any(_Tracer(robot, q, twist, free, rows).sets_off() for rows in _holds(robot, twist))
        for twist in np.kron(np.eye(2), R_world_frame.T)
    ]


def _any_direction(robot: Robot, q: Array) -> bool:
    """Whether a direction that fails must be put down to a singularity, and not to the arm."""
    return task_space(robot).rank == 6 or bool(singularity_distance(robot, q) < 2 * NEAR)


def _holds(robot: Robot, twist: Array) -> list[slice]:
    """The rows of the pose that a jog may control, the most demanding first."""
    task = task_space(robot)
    if task.rank == 6:
        return [_POSE]
    # A wrist on its own can only point, and its tool swings round as it does.
    if task.part == "angular":
        return [_POSE, _ORIENTATION] if twist[3:].any() else [_POSE]
    return [_POSE, _POSITION] if twist[:3].any() else [_POSE]


class _Tracer:
    """Continuation along a line or a turn: predict by the tangent, correct by Newton's method."""

    def __init__(self, robot: Robot, q: Array, twist: Array, limits: Array, rows: slice) -> None:
        self._robot, self._start, self._twist = robot, q, twist
        self._limits, self._rows = limits, rows
        self._T_start = forward_kinematics(robot, q)
        task = task_of(robot)
        self._pose_scale, self._joint_scale = 1 / task.row_scale, task.joint_scale
        self._unit = robot.reach if twist[:3].any() else 1.0
        self._redundant = task.redundant

    def sets_off(self) -> bool:
        return next(self.trace(math.inf), None) is not None

    def trace(self, distance: float) -> Path:
        s, q, length = 0.0, self._start, _LONGEST * self._unit
        dq, possible = self._tangent(pose_and_jacobian(self._robot, q)[1], q)
        halt = Halt("singularity", q)
        if not possible or self._gain(dq) > _ESCAPE_GAIN:
            return halt
        while s < distance:
            length = min(length, self._unit * min(_LONGEST, _JOINT_STEP / self._gain(dq)))
            last = distance - s < 1.3 * length
            step = self._step(s, q, dq, distance - s if last else length)
            if isinstance(step, Halt):
                length /= 2
                if length * max(1.0, self._gain(dq) / 10) < _SHORTEST * self._unit:
                    return step
                continue
            yield step
            q, dq, _ = step.at(step.length)
            s, length = distance if last else s + length, 1.5 * length
        return None

    def _step(self, s: float, q: Array, dq: Array, length: float) -> Piece | Halt:
        end = q + length * dq
        for _ in range(8):
            T, J = pose_and_jacobian(self._robot, end)
            error = self._error(s + length, T)
            if abs(error).max() < 1e-11:
                break
            end = end + self._solve(J, end, error)
        end_dq, possible = self._tangent(J, end)
        piece = Piece.between(length, q, dq, end, end_dq)
        middle = piece.at(length / 2)[0]
        stray = self._error(s + length / 2, forward_kinematics(self._robot, middle))
        if (
            not possible
            or max(abs(error).max(), abs(stray).max()) > _STRAY
            or abs((end - q) / self._joint_scale).max() > 2 * _JOINT_STEP
            or self._gain(end_dq) > max(_MAX_GAIN, self._gain(dq))
        ):
            return Halt("singularity", q)
        room, before = np.minimum(self._room(middle), self._room(end)), self._room(q)
        closing = (room < _MARGIN) & (room < before - 1e-9)
        return Halt("limit", q, int(closing.argmax())) if closing.any() else piece

    def _error(self, s: float, T: Array) -> Array:
        R = rotation_from_vector(s * self._twist[3:]) @ self._T_start[:3, :3]
        goal = transform(R, self._T_start[:3, 3] + s * self._twist[:3])
        return (pose_error(goal, T) / self._pose_scale)[self._rows]

    def _tangent(self, J: Array, q: Array) -> tuple[Array, bool]:
        """dq/ds, and whether it gives the motion that is wanted."""
        dq = self._solve(J, q, (self._twist / self._pose_scale)[self._rows])
        miss = ((J @ dq - self._twist) / self._pose_scale)[self._rows]
        return dq, bool(abs(miss).max() * self._unit < 1e-4)

    def _solve(self, J: Array, q: Array, change: Array) -> Array:
        """The least joint motion that makes `change`, sparing joints that near a limit."""
        J = J * self._joint_scale / self._pose_scale[:, None]
        ease = np.eye(len(q))
        if self._redundant:
            ease *= 0.05 + np.tanh(np.maximum(self._room(q), 0) / 0.3)
        if self._rows is _POSITION:  # and that turns the tool least
            ease = ease @ np.linalg.inv(np.linalg.cholesky(ease + 400 * J[3:].T @ J[3:])).T
        U, sigma, Vt = np.linalg.svd(J[self._rows] @ ease, full_matrices=False)
        return self._joint_scale * (ease @ (change @ U * sigma / (sigma**2 + _DAMPING**2) @ Vt))

    def _room(self, q: Array) -> Array:
        return np.minimum(q - self._limits[:, 0], self._limits[:, 1] - q) / self._joint_scale

    def _gain(self, dq: Array) -> float:
        return max(float(abs(dq / self._joint_scale).max()) * self._unit, 1e-9)

"""Following a tool path on one branch, as a piecewise polynomial of the joints.

The path is taken a window at a time. Newton's method solves every Gauss node of the window at
once, from a guess that continues the last window. A piece is accepted only if the polynomial
through its nodes has a negligible highest term, which bounds the error between them, and begins
as the piece before it ended, which rules out a jump. Rates and accelerations are then the
polynomial's derivatives, so they need no inverse of the Jacobian and hold in a singularity too.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from robogui.arrays import Array
from robogui.model.robot import Robot
from robogui.motion.planning.curves import Curve
from robogui.motion.planning.paths import ToolPath
from robogui.motion.task import Task, task_of

_ORDER = 10
_NODES = (np.polynomial.legendre.leggauss(_ORDER)[0] + 1) / 2
_POWERS = np.arange(_ORDER)
# From the values at the nodes to the coefficients on 0..1, the slopes, and the integrals from 0.
_COEFFICIENTS = np.linalg.inv(_NODES[:, None] ** _POWERS)
_SLOPES = (_POWERS * _NODES[:, None] ** (_POWERS - 1.0)) @ _COEFFICIENTS
_INTEGRALS = (np.r_[_NODES, 1][:, None] ** (_POWERS + 1) / (_POWERS + 1)) @ _COEFFICIENTS
_HIGHEST = np.linalg.inv(np.polynomial.legendre.legvander(2 * _NODES - 1, _ORDER - 1))[-2:]

_RIPPLE = 3e-8  # the highest Legendre term of a piece, in radians
_GAP = 2e-7  # between pieces
_KINK = 0.01  # the change of slope there, as a share of the slope
_CONVERGED = 2e-10
_STRIDE = 0.7  # the joint motion that a window aims at, in radians
_MAX_PIECES = 64  # in a window
_NARROWEST = 1e-7


@dataclass(frozen=True, eq=False)
class Followed:
    """The joints for s from 0 to `reached`."""

    curve: Curve | None
    reached: float
    q_end: Array

    @property
    def whole(self) -> Curve | None:
        return self.curve if self.reached == 1 else None


def follow(
    robot: Robot,
    path: ToolPath,
    q: Array,
    check: Callable[[], None],
    avoidance: float = 1.0,
    *,
    within_limits: bool = False,
    guessed: bool = False,
) -> Followed:
    """Follow `path` from `q` as far as it can. `avoidance` drives spare joints from the limits.

    `within_limits` ends it at a joint limit. If `q` is only `guessed`, the curve starts near it.
    """
    task = task_of(robot)
    extent = path.length / robot.reach + float(np.linalg.norm(path.turn))
    push = avoidance * extent * task.redundant
    s, width = 0.0, min(1.0, _STRIDE / max(3 * extent, 1e-9))
    q, slope = q / task.joint_scale, np.zeros(robot.dof)
    # Self-motions settle slowly near a singularity, and a spare joint need never whirl there.
    narrowest = _NARROWEST * (1000 if task.spare else 1)
    breaks, pieces = [np.zeros(1)], []
    for _ in range(400 + 8 * len(path.knots) + int(40 * min(extent, 1000))):
        check()
        edges = _edges(path.knots, s, width)
        coefficients = _solve_window(robot, task, path, edges, q, slope, push, guessed and not s)
        if (
            within_limits
            and robot.outside_limits(coefficients.sum(axis=1) * task.joint_scale).any()
        ):
            break
        if count := len(coefficients):
            pieces.append(coefficients * task.joint_scale)
            breaks.append(edges[1 : count + 1])
            q, slope = (
                coefficients[-1].sum(axis=0),
                _POWERS @ coefficients[-1] / (edges[count] - edges[count - 1]),
            )
        if count == len(edges) - 1:
            width = min(2 * (edges[-1] - s), _STRIDE / max(np.abs(slope).max(), 1e-9))
        else:
            width = max((edges[-1] - s) / (2 if count else 3), edges[count] - s)
        s = float(edges[count])
        if s == 1 or width < narrowest:
            break
    if not pieces:
        return Followed(None, 0.0, q * task.joint_scale)
    return Followed(Curve(np.concatenate(breaks), np.concatenate(pieces)), s, q * task.joint_scale)


def _edges(knots: Array, s: float, width: float) -> Array:
    """The ends of a window's pieces: the path's knots, and enough others to make three pieces."""
    end = 1.0 if s + 1.2 * width > 1 else s + width
    first = np.searchsorted(knots, s, side="right")
    inside = knots[first : first + _MAX_PIECES]
    inside = inside[inside <= end + 0.2 * width]
    edges = np.r_[s, inside if len(inside) else end]
    parts = {2: 3, 3: 2}.get(len(edges), 1)
    return np.interp(np.arange((len(edges) - 1) * parts + 1) / parts, range(len(edges)), edges)


def _solve_window(
    robot: Robot,
    task: Task,
    path: ToolPath,
    edges: Array,
    start: Array,
    slope: Array,
    push: float,
    loose: bool,
) -> Array:
    """(pieces, order, dof): the coefficients on 0..1 of the leading pieces that are sound."""
    spans = np.diff(edges)[:, None, None]
    s = edges[:-1, None] + spans[..., 0] * _NODES
    goals = path(s)
    q = start + (s - edges[0])[..., None] * slope * (len(edges) < 6)
    regular, last = False, np.inf
    for iteration in range(30):
        error, J = task.linearise(robot, q * task.joint_scale, goals)
        if iteration == 0 and task.holds_orientation and robot.dof <= 6:
            regular = bool(np.linalg.svd(J[[0, -1], [0, -1]], compute_uv=False).min() > 1e-4)
        if regular:
            move = task.correction(J, error, 1e-7)
        else:
            move, free = task.solve(J, error)
            if np.einsum("...ii", free).min() > 0.5:
                move += _self_motion(robot, task, q, start, spans, free, push)
        size = np.abs(move).max(axis=(1, 2))
        q = q + move / np.maximum(size, 1)[:, None, None]
        worst = size.max()
        # Newton's method squares the error, so its last step need not be checked by another.
        settled = (size < 1e-6) & (size < 1e-2 * last) if regular else size < _CONVERGED
        if worst < _CONVERGED or settled.all() or (iteration > 3 and worst > 0.9 * last):
            break
        last = worst
    origin = q[:, :1]
    coefficients = _COEFFICIENTS @ (q - origin)
    coefficients[:, :1] += origin
    gaps = np.vstack([start, coefficients[:-1].sum(axis=1)]) - coefficients[:, 0]
    gaps[0] *= not loose
    miss = task.miss(error - (J @ move[..., None])[..., 0]).max(axis=1)
    ripple = ((1 / 8, 1) @ np.abs(_HIGHEST @ (q - origin))).max(axis=1)
    sound = (settled | (size < _CONVERGED)) & (miss < 0.98) & (ripple < _RIPPLE)
    sound &= np.abs(gaps).max(axis=1) < _GAP
    # Where two branches cross, a piece may begin in the right place and yet lead along the other.
    entering, leaving = coefficients[:, 1] / spans[:, 0], _POWERS @ coefficients / spans[:, 0]
    kinks = np.abs(np.vstack([slope if edges[0] else entering[0], leaving[:-1]]) - entering)
    sound &= kinks.max(axis=1) < _KINK * np.abs(entering).max(axis=1) + _GAP / spans[:, 0, 0]
    coefficients[:, 0] += gaps
    coefficients[:, 1] -= gaps
    return coefficients[: int(np.argmin(np.r_[sound, False]))]


def _self_motion(
    robot: Robot, task: Task, q: Array, start: Array, spans: Array, free: Array, push: float
) -> Array:
    """A Picard step towards the curve whose only self-motion is away from the joint limits."""
    slopes = _SLOPES @ (q - q[:, :1]) / spans
    wanted = push * _away_from_limits(robot, q * task.joint_scale)
    slopes += (free @ (wanted - slopes)[..., None])[..., 0]
    rises = _INTEGRALS @ slopes * spans
    before = np.cumsum(rises[:, -1:], axis=0) - rises[:, -1:]
    return (free @ (start + before + rises[:, :-1] - q)[..., None])[..., 0]


def _away_from_limits(robot: Robot, q: Array) -> Array:
    """A gentle pull to the middle of each range, which grows steeply near its ends."""
    limited = np.isfinite(robot.limits).all(axis=1)
    low, high = robot.ranges.T
    x = np.clip((2 * q - low - high) / np.maximum(high - low, 1e-9), -1.2, 1.2)
    return -(x + 20 * x**11) * limited

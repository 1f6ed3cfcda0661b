"""Following a moving target by continuity: for dragging, jogging and paths."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from robogui.arrays import Array
from robogui.ik.goal import EXACT, TOLERANCE, Goal, make_goal, one_posture, size
from robogui.ik.newton import damped_step, descend, idle_part, polish
from robogui.ik.space import Mask, checked_limits, inside
from robogui.model.robot import Robot

_STRIDE = 0.2  # the longest step in x, short enough not to leap to another branch
_BLOCK = 256  # the most targets of a path that are solved together
_BLOCK_TRAVEL = 0.4  # the farthest in x that they may lie from the posture before them


class Followed(NamedTuple):
    q: Array  # at the target, or as near to it as the branch goes
    reached: bool
    residual: float


def follow(
    robot: Robot,
    target: ArrayLike,
    q: ArrayLike,
    *,
    approach: ArrayLike | None = None,
    limits: ArrayLike | None = None,
) -> Followed:
    """Continue from `q` to a pose or position, on the same branch and with least joint motion.

    Joints are held within `limits` if these are given, and are not limited otherwise.
    """
    goal = make_goal(robot, target, approach)
    start = one_posture(robot, q, "q") / goal.space.scale
    x, miss = _follow(goal, start, _bounds(goal, limits))
    return Followed(x * goal.space.scale, miss < TOLERANCE, miss)


def follow_path(
    robot: Robot,
    targets: ArrayLike,
    q: ArrayLike,
    *,
    approach: ArrayLike | None = None,
    limits: ArrayLike | None = None,
) -> Array:
    """(M, dof): `follow` through N poses or positions, up to the first that is not reached."""
    goal = make_goal(robot, targets, approach, many=True)
    bounds = _bounds(goal, limits)
    x = one_posture(robot, q, "q") / goal.space.scale
    path = np.empty((len(goal.position), robot.dof))
    done, count = 0, 16
    while done < len(path):
        block = _follow_block(goal.rows(slice(done, done + count)), x, bounds)
        if not len(block):
            x, miss = _follow(goal.rows(done), x, bounds)
            if miss >= TOLERANCE:
                break
            block = x[None]
        path[done : done + len(block)] = block
        x, done, count = block[-1], done + len(block), min(2 * len(block), _BLOCK)
    return path[:done] * goal.space.scale


def _bounds(goal: Goal, limits: ArrayLike | None) -> Array | None:
    return None if limits is None else goal.space.bounds(checked_limits(goal.robot, limits))


def _follow(goal: Goal, start: Array, bounds: Array | None) -> tuple[Array, float]:
    goal = goal.within_sight()
    x, miss = descend(goal, start[None], bounds, steps=80, stride=_STRIDE, stall=1e-5)
    if miss[0] <= EXACT:
        return x[0], float(miss[0])
    if miss[0] < 1e-4:
        exact, rest = polish(goal, x, stride=_STRIDE)
        jump = size(exact - x)[0] > _STRIDE
        if rest[0] < TOLERANCE and inside(exact, bounds)[0] and not jump:
            return exact[0], float(rest[0])
        if miss[0] < TOLERANCE:
            return x[0], float(miss[0])
    # The descent has ended on a singularity or a limit. From a singularity, which may be a mere
    # saddle, step off to the side that the arm came from, so that it keeps its branch.
    J_start, J = goal.linearise(np.array([start, x[0]]))[1]
    _, gains, Vt = np.linalg.svd(J, full_matrices=False)
    rank = goal.rank
    if not rank or gains[rank - 1] > 1e-2:
        return x[0], float(miss[0])
    sides = x + np.outer([2e-3, -2e-3], Vt[rank - 1])
    sides = sides if bounds is None else sides.clip(*bounds)
    error, J_sides = goal.linearise(sides)
    U, _, Vt = np.linalg.svd(J_start, full_matrices=False)
    handedness = np.linalg.det(U[:, :rank].T @ J_sides @ Vt[:rank].T)
    side = int(handedness.argmax())
    again, rest = descend(goal, sides[side, None], bounds, steps=80, stride=_STRIDE, stall=1e-9)
    if rest[0] < TOLERANCE:
        return again[0], float(rest[0])
    if rest[0] < 0.9 * miss[0] and size(again - x)[0] > 0.05:
        return _follow(goal, sides[side] + 0.5 * (again[0] - sides[side]), bounds)
    return sides[side], float(size(error)[side])


def _follow_block(goal: Goal, start: Array, bounds: Array | None) -> Array:
    """The leading targets that Newton's method reaches from `start` beyond doubt."""
    if len(goal.position) < 3 or np.abs(goal.position).max() > 1e9:
        return np.empty((0, len(start)))
    x = np.tile(start, (len(goal.position), 1))
    error, J = goal.linearise(x)
    J_start = J[:1]
    step = damped_step(J, error)
    count = _leading(size(step) < _BLOCK_TRAVEL)
    if not count:
        return x[:0]
    goal, x = goal.rows(slice(count)), (x + step)[:count]
    redundant = goal.rank < len(start)
    for i in range(10):
        error, J = goal.linearise(x)
        if size(error).max() < EXACT and (i > 2 or not redundant):
            break
        x += damped_step(J, error)
        if redundant and i < 3:
            # Take out what motion the steps between targets have along the self-motion.
            x -= idle_part(J, np.cumsum(idle_part(J, np.diff(x, axis=0, prepend=[start])), 0))
    else:
        error, J = goal.linearise(x)
    # On one branch, the Jacobian changes little over a step, measured against itself.
    moves = np.diff(x, axis=0, prepend=[start])
    bend = damped_step(J, (np.diff(J, axis=0, prepend=J_start) @ moves[..., None])[..., 0])
    smooth = (size(bend) <= 0.3 * size(moves) + 1e-9) & (size(moves) < _STRIDE)
    return x[: _leading((size(error) < 1e-2 * TOLERANCE) & smooth & inside(x, bounds))]


def _leading(good: Mask) -> int:
    return len(good) if good.all() else int(good.argmin())

"""Many targets at once."""

import numpy as np
from numpy.typing import ArrayLike

from robogui.arrays import Array, as_array
from robogui.errors import InputError
from robogui.ik.branches import all_branches, clear_branches
from robogui.ik.closed_form import ClosedForm
from robogui.ik.goal import EXACT, TOLERANCE, Goal, make_goal
from robogui.ik.methods import Method, method_for
from robogui.ik.newton import polish
from robogui.ik.solve import HORIZON
from robogui.ik.space import Mask
from robogui.kinematics.forward import walk_chain
from robogui.model.robot import Robot
from robogui.spatial.rotations import wrap

_CHUNK = 2500  # targets whose intermediate arrays stay in the cache together
_CHECKED = 1024  # postures that do so in forward kinematics


def inverse_kinematics_batch(robot: Robot, poses: ArrayLike) -> Array:
    """(N, 4, 4) poses, or (N, 3) positions, to (N, K, dof) solutions; NaN rows where absent.

    Angles lie in [−π, π] and the limits are not applied. On an arm with a closed form, a column
    is one branch for all targets that are not singular. A family gives one member.
    """
    values = as_array(poses, "the poses")
    if values.shape == (0,):
        values = values.reshape(0, 4, 4)
    if values.ndim == 2 and values.shape[1] == 4:
        raise InputError("the poses must be a stack of shape (N, 4, 4); put a single one in a list")
    goal = make_goal(robot, values, many=True)
    if not len(values):
        return np.empty((0, 0, robot.dof))
    method = method_for(goal)
    x, pending = closed_form_batch(goal, method)
    space, home = goal.space, robot.home / goal.space.scale
    for i in np.flatnonzero(pending):
        one = goal.rows(int(i))
        found = None if isinstance(method.solver, ClosedForm) else clear_branches(one, method)
        if found is None:
            found = all_branches(one, method, home, space.bounds(robot.limits))[0]
        if len(found) > x.shape[1]:
            x = np.pad(x, ((0, 0), (0, len(found) - x.shape[1]), (0, 0)), constant_values=np.nan)
        x[i] = np.nan
        x[i, : len(found)] = np.where(space.periodic, wrap(found), found)
    return x * space.scale if robot.prismatic.any() else x


def closed_form_batch(goal: Goal, method: Method) -> tuple[Array, Mask]:
    """(N, K, dof): the solutions that a closed form gives, and the targets left in doubt."""
    robot, solver = goal.robot, method.solver
    x = np.full((len(goal.position), solver.count if solver else 1, robot.dof), np.nan)
    in_sight = np.abs(goal.position - robot.fixed[0, :3, 3]).max(axis=1) < HORIZON * robot.reach
    if not isinstance(solver, ClosedForm):
        return x, in_sight
    pending = np.zeros(len(x), dtype=bool)
    chosen = np.flatnonzero(in_sight)
    for start in range(0, len(chosen), _CHUNK):
        rows = chosen[start : start + _CHUNK]
        part = goal.rows(rows)
        values, real, clear = solver.solve_many(method.pose(part))
        branch, target = np.nonzero(real)
        found = (values.mT @ method.x_from_axes)[branch, target]
        miss = _misses(part.rows(target), found)
        rough = np.flatnonzero((miss > 100 * EXACT) & (miss < 1e-5))
        if len(rough):
            found[rough], miss[rough] = polish(part.rows(target[rough]), found[rough])
            found[rough] = np.where(goal.space.periodic, wrap(found[rough]), found[rough])
        good = miss < TOLERANCE
        x[rows[target[good]], branch[good]] = found[good]
        if not method.spare:
            clear[target[~good]] = False
        pending[rows] = ~clear
    return x, pending


def _misses(goal: Goal, x: Array) -> Array:
    misses = np.empty(len(x))
    for start in range(0, len(x), _CHECKED):
        rows = slice(start, start + _CHECKED)
        misses[rows] = goal.rows(rows).miss(walk_chain(goal.robot, x[rows] * goal.space.scale)[-1])
    return misses

"""From joint rates to the tool's twist (v, ω) and back, and what the tool does easily."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from robogui.arrays import Array, as_vectors
from robogui.errors import InputError
from robogui.kinematics.arguments import takes_robot
from robogui.kinematics.batch import in_chunks
from robogui.kinematics.conditioning import ROWS, SINGULAR, Part, closest_task, scales
from robogui.kinematics.jacobian import Frame, check_frame, jacobian
from robogui.model.robot import Robot


class Rates(NamedTuple):
    """The answer to a request for a twist."""

    qd: Array  # (..., dof)
    achieved: Array  # (..., 6): the twist that these rates give
    missed: Array  # (..., 6): the part of the request that no rates can give


class Ellipsoid(NamedTuple):
    directions: Array  # (..., 3, 3): unit columns, in the world
    radii: Array  # (..., 3), along them


@takes_robot
def tool_twist(robot: Robot, q: ArrayLike, qd: ArrayLike, frame: Frame = "world") -> Array:
    """(..., 6): the velocity of the tool point, then the angular velocity, along `frame`."""
    check_frame(robot, frame)
    return in_chunks(
        lambda q, qd: (jacobian(robot, q, frame) @ qd[..., None])[..., 0],
        (6,),
        robot.joint_values(q),
        robot.joint_values(qd, "qd"),
    )


@takes_robot
def joint_rates(
    robot: Robot, q: ArrayLike, twist: ArrayLike, frame: Frame = "world", part: Part = "whole"
) -> Rates:
    """The least joint rates that come closest to `twist`.

    With `part` "linear" or "angular", `twist` has those three values and the rest is left free.
    """
    check_frame(robot, frame)
    rows = _rows(part)
    per_row, per_joint = scales(robot)

    def kernel(q: Array, wanted: Array) -> Array:
        J = jacobian(robot, q, frame)
        U, values, Vt = np.linalg.svd((J * per_row[:, None] * per_joint)[:, rows], False)
        gains = np.divide(1, values, out=np.zeros_like(values), where=values > SINGULAR)
        qd = np.einsum("nkj,nk,nrk,nr->nj", Vt, gains, U, wanted * per_row[rows]) * per_joint
        achieved = (J @ qd[..., None])[..., 0]
        missed = np.zeros_like(achieved)
        missed[:, rows] = wanted - achieved[:, rows]
        return np.hstack([achieved, missed, qd])

    wanted = as_vectors(twist, rows.stop - rows.start, f"the {part} twist")
    both = in_chunks(kernel, (12 + robot.dof,), robot.joint_values(q), wanted)
    return Rates(both[..., 12:], both[..., :6], both[..., 6:12])


@takes_robot
def velocity_ellipsoid(robot: Robot, q: ArrayLike, part: Part = "linear") -> Ellipsoid:
    """The tool's "linear" or "angular" velocities for joint rates of norm 1 rad/s.

    On a slide, the arm's typical length in a second counts as 1 rad/s.
    """
    if not isinstance(part, str) or part not in ("linear", "angular"):
        raise InputError(f'part must be "linear" or "angular", not {part!r}')
    per_row, per_joint = scales(robot)
    J = (jacobian(robot, q) * per_joint)[..., ROWS[part], :]
    padded = np.concatenate([J, np.zeros((*J.shape[:-1], 2))], axis=-1)
    directions, radii, _ = np.linalg.svd(padded, full_matrices=False)
    return Ellipsoid(directions, np.where(radii * per_row[ROWS[part]] > SINGULAR, radii, 0.0))


@takes_robot
def force_ellipsoid(robot: Robot, q: ArrayLike, part: Part = "linear") -> Ellipsoid:
    """The tool's forces ("linear") or moments ("angular") for joint torques of norm 1 N·m.

    It is infinite along a direction in which the tool cannot move: the structure bears that load.
    """
    directions, speeds = velocity_ellipsoid(robot, q, part)
    radii = np.divide(1, speeds, out=np.full_like(speeds, np.inf), where=speeds > 0)
    return Ellipsoid(directions, radii)


@takes_robot
def lost_direction(robot: Robot, q: ArrayLike) -> Array:
    """(..., 6): the twist in the world that is hardest for the tool, and lost at a singularity.

    It has no unit and length 1, with v divided by the arm's typical length.
    """

    def one(J: Array) -> Array:
        task, twist = closest_task(robot, J), np.zeros(6)
        U = np.linalg.svd(task.basis.T @ task.scaled(J))[0]
        twist[ROWS[task.part]] = task.basis @ U[:, task.rank - 1]
        return twist * np.sign(twist[np.abs(twist).argmax()])

    return in_chunks(
        lambda q: np.array([one(J) for J in jacobian(robot, q)]), (6,), robot.joint_values(q)
    )


def _rows(part: Part) -> slice:
    if not isinstance(part, str) or part not in ROWS:
        raise InputError(f'part must be "whole", "linear" or "angular", not {part!r}')
    return ROWS[part]

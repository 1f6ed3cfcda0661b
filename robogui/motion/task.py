"""What an arm can hold along a path, and the least joint motion that restores it."""

from dataclasses import dataclass

import numpy as np

from robogui.arrays import Array
from robogui.kinematics.jacobian import jacobian, pose_and_jacobian
from robogui.model.robot import Robot, per_robot
from robogui.spatial.transforms import pose_error

# How far from its path the tool may be, in metres and radians.
TOLERANCE = np.array([1e-5, np.radians(0.01)])
_SINGULAR = 1e-7
_REGULAR = 1e-6  # above this det(J Jᵀ) the normal equations are accurate, and quicker than an SVD
# Axes pass as parallel to within this, as in a file that writes 1.5708 for a right angle.
_PARALLEL = 1e-4


@dataclass(frozen=True, eq=False)
class Task:
    """The tool's pose as a task, with lengths as shares of the reach so that units drop out.

    An arm that cannot move its tool point freely without turning the tool (a two-link planar
    arm, most five-joint arms) follows the position exactly and the orientation as it can.
    """

    holds_orientation: bool
    position_only: bool  # every joint is needed for the position, so no orientation is asked
    redundant: bool
    row_scale: Array  # (6,): times an error or a twist
    joint_scale: Array  # (dof,): joint values divided by these are scaled

    @property
    def spare(self) -> bool:
        """Whether joints are left over once what is held exactly is held."""
        return self.redundant or not (self.holds_orientation or self.position_only)

    def linearise(self, robot: Robot, q: Array, T_world_goal: Array) -> tuple[Array, Array]:
        """The scaled error (..., 6) and Jacobian (..., 6, dof)."""
        T, J = pose_and_jacobian(robot, q)
        scale = self.row_scale[:, None] * self.joint_scale
        return pose_error(T_world_goal, T) * self.row_scale, J * scale

    def solve(self, J: Array, error: Array, damping: float = 0.0) -> tuple[Array, Array]:
        """The least scaled motion that removes `error`, and the projector on to self-motions."""
        rows = 6 if self.holds_orientation else 3
        inverse, free = _inverse(J[..., :rows, :], damping, _SINGULAR)
        move = inverse @ error[..., :rows, None]
        if rows == 3:
            turning = J[..., 3:, :]
            inverse, still_free = _inverse(turning @ free, damping, _PARALLEL)
            move += inverse @ (error[..., 3:, None] - turning @ move)
            free = free @ still_free
        return move[..., 0], free

    def correction(self, J: Array, error: Array, damping: float) -> Array:
        """The damped least-squares motion for the rows that are held exactly. Needs no SVD."""
        rows = 6 if self.holds_orientation else 3
        J, error, dof = J[..., :rows, :], error[..., :rows, None], J.shape[-1]
        move: Array
        if dof <= rows:
            move = np.linalg.solve(J.mT @ J + damping**2 * np.eye(dof), J.mT @ error).astype(float)
        else:
            move = J.mT @ np.linalg.solve(J @ J.mT + damping**2 * np.eye(rows), error)
        return move[..., 0]

    def miss(self, error: Array) -> Array:
        """(...): a scaled error as a multiple of the tolerance."""
        shift, turn = np.moveaxis(error_sizes(error / self.row_scale) / TOLERANCE, -1, 0)
        return np.maximum(shift, turn) if self.holds_orientation else shift


@per_robot
def task_of(robot: Robot) -> Task:
    row_scale = np.repeat([1 / robot.reach, 1.0], 3)
    joint_scale = np.where(robot.prismatic, robot.reach, 1.0)
    q = np.random.default_rng(0).uniform(0.2, 1.3, (4, robot.dof)) * joint_scale
    J = jacobian(robot, q) * row_scale[:, None] * joint_scale
    whole, moving, turning = (
        int(np.linalg.matrix_rank(part, tol=_PARALLEL).max()) for part in (J, J[:, :3], J[:, 3:])
    )
    holds = whole == moving + turning
    return Task(holds, not holds and whole == moving, whole < robot.dof, row_scale, joint_scale)


def error_sizes(error: Array) -> Array:
    """(..., 2): the distance and the angle of (..., 6) pose errors."""
    return np.sqrt((error * error).reshape(*error.shape[:-1], 2, 3).sum(axis=-1))


def _inverse(J: Array, damping: float, cutoff: float) -> tuple[Array, Array]:
    """The pseudo-inverse, damped or not, and the projector on to the null space."""
    if not damping and J.shape[-2] < J.shape[-1] and np.linalg.det(J @ J.mT).min() > _REGULAR:
        inverse = J.mT @ np.linalg.inv(J @ J.mT)
        return inverse, np.eye(J.shape[-1]) - inverse @ J
    U, sigma, Vt = np.linalg.svd(J, full_matrices=False)
    kept = sigma > cutoff
    gain = kept * sigma / np.maximum(sigma**2 + damping**2, cutoff**2)
    free = np.eye(J.shape[-1]) - (Vt.mT * kept[..., None, :]) @ Vt
    return (Vt.mT * gain[..., None, :]) @ U.mT, free

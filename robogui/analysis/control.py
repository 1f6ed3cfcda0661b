"""Joint controllers that follow a reference motion."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from robogui.arrays import Array, as_array, frozen
from robogui.dynamics import friction_torques, mass_matrix
from robogui.dynamics.stepping import Command, Motors, added_inertia
from robogui.errors import InputError
from robogui.model.estimates import max_efforts
from robogui.model.robot import Robot
from robogui.motion.state import JointState

Law = Literal["pd", "computed"]
FREQUENCY = 20.0  # rad/s
MAX_GAIN = 1e12
MAX_MASS_ERROR = 0.5


@dataclass(frozen=True, eq=False)
class Controller:
    """With e = q_ref − q, and the controller's own model of the arm:

    pd        τ = Kp e + Kd ė + g(q)
    computed  τ = M(q) (q̈_ref + Kp e + Kd ė) + C q̇ + g(q) + friction(q̇_ref) + Jᵀ F
    """

    law: Law
    kp: Array  # (dof,)
    kd: Array
    limits: Array  # (dof,): the most that each motor can exert; may be infinite
    mass_error: float = 0.0  # 0.1: the model is 10 % heavier than the arm

    def motors(
        self, robot: Robot, now: JointState, goal: JointState, h: float, contact: Array | float
    ) -> Motors:
        """The motors for the step from `now`; `goal.qdd` is the reference's mean over it.

        The feedback acts on the error that the step will end with, which keeps any gain stable.
        """
        heavier, damping = 1 + self.mass_error, h * self.kp + self.kd
        rates = goal.qd + h * goal.qdd
        feedback = self.kp * (goal.q - now.q) + damping * rates

        def pd(M: Array, velocity: Array, gravity: Array) -> Command:
            return Command(feedback + heavier * gravity, np.diag(damping), self.limits)

        def computed(M: Array, velocity: Array, gravity: Array) -> Command:
            rigid = heavier * (M @ (goal.qdd + feedback) + velocity + gravity)
            push = rigid + friction_torques(robot, rates) + contact
            return Command(push, heavier * M * damping, self.limits)

        return pd if self.law == "pd" else computed


def tuned_gains(
    robot: Robot, law: Law, q: Array, frequency: float = FREQUENCY, damping: float = 1.0
) -> tuple[Array, Array]:
    """Kp and Kd that give each joint this natural frequency (rad/s) and damping ratio at `q`."""
    inertia = np.ones(robot.dof)
    if law == "pd":
        inertia = np.diagonal(mass_matrix(robot, q)) + added_inertia(robot)
    return frequency**2 * inertia, 2 * damping * frequency * inertia


def make_controller(
    robot: Robot,
    law: Law,
    q: Array,
    kp: ArrayLike | None = None,
    kd: ArrayLike | None = None,
    limits: ArrayLike | None = None,
    mass_error: float = 0.0,
) -> Controller:
    """A checked controller. What is not given is tuned for `q`, or is the arm's own rating."""
    if not isinstance(law, str) or law not in ("pd", "computed"):
        raise InputError(f'law must be "pd" or "computed", not {law!r}')
    error = as_array(mass_error, "mass_error")
    if error.ndim or abs(error) > MAX_MASS_ERROR:
        raise InputError(f"mass_error must be one number within ±{MAX_MASS_ERROR}")
    tuned_kp, tuned_kd = tuned_gains(robot, law, q)
    return Controller(
        law,
        _per_joint(robot, tuned_kp if kp is None else kp, "kp", MAX_GAIN),
        _per_joint(robot, tuned_kd if kd is None else kd, "kd", MAX_GAIN),
        _per_joint(
            robot, max_efforts(robot) if limits is None else limits, "torque_limits", np.inf
        ),
        float(error),
    )


def _per_joint(robot: Robot, values: ArrayLike, name: str, most: float) -> Array:
    try:
        array = frozen(np.broadcast_to(values, robot.dof))
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be one number, or one for each of the joints") from None
    if not ((array >= 0) & (array <= most)).all():
        raise InputError(f"{name} must lie between 0 and {most:g}")
    return array

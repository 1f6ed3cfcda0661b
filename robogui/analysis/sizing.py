"""What a program asks of each joint's drive, and how much it could carry."""

from dataclasses import dataclass, replace

import numpy as np

from robogui.arrays import Array
from robogui.dynamics import inverse_dynamics
from robogui.model.estimates import inertia_caveat, max_efforts, max_speeds, speed_caveat
from robogui.model.parts import Inertia
from robogui.motion.plan import Plan


@dataclass(frozen=True, eq=False)
class Loads:
    """Each array is (dof,). A limit that the arm does not state is infinite."""

    peak_torque: Array
    rms_torque: Array
    peak_speed: Array
    peak_power: Array  # the largest |τ q̇|, driving or braking
    torque_limit: Array
    speed_limit: Array
    power_limit: Array  # the torque limit times the speed limit
    largest_payload: float  # kg; infinite if no limit bears on it, NaN if no payload will do
    limiting_joint: int | None  # the joint that sets it
    notes: tuple[str, ...]  # what was estimated


def program_loads(plan: Plan) -> Loads:
    """Peak and RMS torque, peak speed and power of each joint, and the largest payload."""
    robot, tau = plan.robot, plan.tau
    squares = np.trapezoid(tau**2, plan.t, axis=0) / plan.duration if plan.duration else tau[0] ** 2
    return Loads(
        np.abs(tau).max(axis=0),
        np.sqrt(squares),
        np.abs(plan.qd).max(axis=0),
        np.abs(tau * plan.qd).max(axis=0),
        max_efforts(robot),
        max_speeds(robot),
        max_efforts(robot) * max_speeds(robot),
        *_largest_payload(plan),
        tuple(filter(None, [inertia_caveat(robot), speed_caveat(robot)])),
    )


def _largest_payload(plan: Plan) -> tuple[float, int | None]:
    """The heaviest payload, shaped and placed like the present one, at the plan's own timing.

    Torque is linear in the payload's mass, so each sample of each joint allows an interval of it.
    """
    robot, motion = plan.robot, (plan.q, plan.qd, plan.qdd)
    held = robot.payload or Inertia()
    kilogram = Inertia(1.0, held.com, held.tensor / held.mass if held.mass else 0 * held.tensor)
    empty = inverse_dynamics(replace(robot, payload=None), *motion)
    per_kg = inverse_dynamics(replace(robot, payload=kilogram), *motion) - empty
    unloaded = empty + plan.tau - inverse_dynamics(robot, *motion)

    limit, bears = max_efforts(robot), np.abs(per_kg) > 1e-9 * robot.reach
    along, size = unloaded * np.sign(per_kg), np.where(bears, np.abs(per_kg), 1.0)
    most = np.where(bears, (limit - along) / size, np.where(np.abs(unloaded) > limit, -1, np.inf))
    least = np.where(bears, (-limit - along) / size, 0.0)
    payload, joint = float(most.min()), int(most.min(axis=0).argmin())
    if payload < max(least.max(), 0.0):
        return np.nan, joint if payload < 0 else int(least.max(axis=0).argmax())
    return payload, joint if np.isfinite(payload) else None

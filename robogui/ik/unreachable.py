"""Goals with no usable solution: the nearest that the arm can do, and why it can do no better."""

import math
from dataclasses import replace

import numpy as np

from robogui.arrays import Array
from robogui.ik.geometry import chain_of
from robogui.ik.goal import Goal, size
from robogui.ik.methods import Method
from robogui.ik.newton import descend
from robogui.ik.result import Shift, Solution, amount
from robogui.kinematics.forward import forward_kinematics
from robogui.model.units import Units

# What rounding does to a typed target.
ROUNDING = Shift(1e-4, math.radians(0.02))


def shift_to(goal: Goal, x: Array) -> Shift:
    """From the goal to where the tool is at `x`."""
    T = forward_kinematics(goal.robot, x * goal.space.scale)
    turn = replace(goal.within_sight(), weight=1.0).error(T[None])[0, 3:]
    return Shift(math.dist(goal.position, T[:3, 3]), float(size(turn)))


def is_rounding(shift: Shift) -> bool:
    """Whether the shift is within the ellipse that passes through both tolerances at once."""
    return math.hypot(shift.distance / ROUNDING.distance, shift.angle / ROUNDING.angle) < 1.42


def nearest_posture(
    goal: Goal, seeds: Array, near: Array, bounds: Array | None = None, *, finely: bool = False
) -> Array:
    """The x that misses least, with lengths and angles weighed as their rounding is."""
    goal = replace(
        goal.within_sight(), weight=ROUNDING.distance / goal.robot.reach / ROUNDING.angle
    )
    x, miss = descend(goal, seeds, bounds, steps=20)
    x, miss = descend(goal, x[np.argsort(miss, kind="stable")[:8]], bounds, steps=30, stall=1e-7)
    # Of postures that miss alike, the one that takes least motion.
    best = x[(goal.space.distance(x, near) + 1e9 * (miss > 1.001 * miss.min() + 1e-12)).argmin()]
    if finely and miss.min() * goal.robot.reach < 10 * ROUNDING.distance:
        return descend(goal, best[None], bounds, steps=100, stall=0)[0][0]
    return best


def nearest_allowed(goal: Goal, seeds: Array, near: Array, bounds: Array) -> Array:
    """The q within `bounds` that misses least."""
    space = goal.space
    seeds = np.concatenate(
        [[near], space.nearest_turns(seeds, near, bounds), space.starts(16, bounds)]
    )
    return (
        space.nearest_turns(nearest_posture(goal, seeds, near, bounds), near, bounds) * space.scale
    )


def likely_seeds(goal: Goal, method: Method, near: Array) -> Array:
    """Postures from which to look for the nearest one."""
    seeds = [near[None], goal.space.starts(16)]
    if method.solver is not None:
        seeds.append(
            method.solver.seeds(method.pose(goal.within_sight())[None]).dot(method.x_from_axes)
        )
    x = np.concatenate(seeds)
    return x[np.isfinite(x).all(axis=1)]


def why_unreachable(goal: Goal, seeds: Array, units: Units) -> str:
    """The first of `seeds` is the posture that misses least when the limits are left aside."""
    nearest = seeds[0]
    robot, length = goal.robot, units.length
    spot = replace(goal, rotation=None, approach=None)
    closest = nearest_posture(spot, seeds, nearest)
    distance = shift_to(spot, closest).distance
    if goal.turns_tool and distance < ROUNDING.distance:
        shift = shift_to(goal, nearest)
        misses = [amount(shift.angle, units.angle)] * (shift.angle > 1e-7)
        misses += [amount(shift.distance, length)] * (shift.distance > 1e-7)
        wanted = "orientation" if goal.approach is None else "approach direction"
        return (
            f"The {wanted} is not attainable at this position: the nearest pose that the arm "
            f"can take is off by {' and '.join(misses)}"
        )
    gap = amount(distance, length)
    tool = forward_kinematics(robot, closest * goal.space.scale)[:3, 3]
    outwards = (goal.within_sight().position - tool) / max(distance, 1e-300)
    if spot.rank < 3:
        # The tool keeps to a surface or a curve: is the target off it, or past its edge?
        J = spot.linearise(closest + np.random.default_rng(0).normal(0, 0.05, (8, len(closest))))[1]
        U, gains, _ = np.linalg.svd(np.concatenate(list(J), axis=1))
        if spot.rank and abs(outwards @ U[:, spot.rank :]).max() > 0.99 and gains[0] > 0:
            kind = "surface" if spot.rank == 2 else "curve"
            return f"The target is {gap} off the {kind} that this arm's tool moves in"
    chain = chain_of(robot)
    shoulder = chain.foot(0, 1) if len(chain.slides) > 1 else chain.axes[0, :, 3]
    centre = robot.fixed[0, :3] @ (shoulder * [*[robot.reach] * 3, 1])
    if math.dist(goal.position, centre) < math.dist(tool, centre):
        return f"The target is {gap} inside the dead zone, where the arm cannot fold up to reach"
    return f"The target is too far: {gap} beyond the arm's reach"


def why_outside_limits(
    goal: Goal, solutions: tuple[Solution, ...], limits: Array, units: Units
) -> str:
    """Names the joint that is farthest out, in the solution that is least out."""
    robot = goal.robot
    q = np.array([solution.q for solution in solutions])
    excess = np.abs(q - q.clip(*limits.T))
    scaled = excess / goal.space.scale
    best = int(scaled.max(axis=1).argmin())
    joint = int(scaled[best].argmax())
    unit = units.joint(robot.prismatic[joint])
    limit = unit.text(float(q[best, joint].clip(*limits[joint])))
    which = "The only solution is" if len(q) == 1 else f"All {len(q)} solutions are"
    return (
        f"{which} outside the joint limits: at best, joint {joint + 1} would be "
        f"{amount(excess[best, joint], unit)} past its limit of {limit}"
    )

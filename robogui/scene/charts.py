"""Plots of a motion against time, as plain data in the user's units."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from robogui.arrays import Array
from robogui.kinematics.jacobian import pose_and_jacobian
from robogui.model.estimates import inertia_caveat
from robogui.model.robot import Robot
from robogui.model.units import MILLIMETRE, Unit, Units, effort_unit
from robogui.scene.palette import joint_colour

PLOTS = {
    "angles": "Angles",
    "rates": "Rates",
    "accelerations": "Accelerations",
    "torques": "Torques",
    "position": "Tool position",
    "speed": "Tool speed",
    "error": "Path error",
}
DEFAULT_PLOTS = ("angles", "rates", "torques")
_COLUMNS = 2000  # of a curve; each keeps its least and its greatest sample


@dataclass(frozen=True, eq=False)
class Record:
    """A motion, planned or past, one row a sample."""

    t: Array
    q: Array
    qd: Array
    qdd: Array
    tau: Array
    starts: Array | None = None  # when each step of a program begins, and the last one ends
    error: Array | None = None  # (N,): the distance from the commanded path


@dataclass(frozen=True, eq=False)
class Curve:
    name: str
    colour: str
    style: int  # picks the dashes and the marker, which tell curves apart without colour
    points: Array  # (N, 2)


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    axis: str  # the quantity and its unit
    curves: tuple[Curve, ...]
    starts: Array | None = None
    note: str = ""


def motion_charts(
    robot: Robot, record: Record, units: Units, plots: Collection[str] = DEFAULT_PLOTS
) -> tuple[Chart, ...]:
    """A chart for each of `plots`. Turning and sliding joints, whose units differ, get one each."""
    return tuple(
        chart for plot in PLOTS if plot in plots for chart in _charts(robot, record, units, plot)
    )


def _charts(robot: Robot, record: Record, units: Units, plot: str) -> Iterator[Chart]:
    def chart(
        title: str, quantity: str, unit: Unit, values: Array, keys: Sequence[tuple[str, str, int]]
    ) -> Chart:
        columns = zip(keys, unit.from_si(values).T, strict=True)
        curves = tuple(Curve(*key, _thinned(record.t, column)) for key, column in columns)
        note = inertia_caveat(robot) if plot == "torques" else ""
        return Chart(title, f"{quantity} ({unit.symbol})", curves, record.starts, note)

    one = [("", "accent", 0)]
    if plot == "error":
        if record.error is not None:
            yield chart("Distance from the path", "Error", MILLIMETRE, record.error[:, None], one)
    elif plot in ("position", "speed"):
        T, J = pose_and_jacobian(robot, record.q)
        if plot == "position":
            axes = [(axis, axis, i) for i, axis in enumerate("xyz")]
            yield chart(PLOTS[plot], "Position", units.length, T[:, :3, 3], axes)
        else:
            speed = np.linalg.norm(J[:, :3] @ record.qd[..., None], axis=1)
            yield chart(PLOTS[plot], "Speed", units.length.per_second, speed, one)
    else:
        for slides in (False, True):
            if len(joints := np.flatnonzero(robot.prismatic == slides)):
                unit = units.joint(slides)
                quantity, unit, values = {
                    "angles": ("Position" if slides else "Angle", unit, record.q),
                    "rates": ("Rate", unit.per_second, record.qd),
                    "accelerations": ("Acceleration", unit.per_second_squared, record.qdd),
                    "torques": ("Force" if slides else "Torque", effort_unit(slides), record.tau),
                }[plot]
                title = f"{'Slide' if slides else 'Joint'} {quantity.lower()}s"
                keys = [(f"J{j + 1}", joint_colour(j), j) for j in joints.tolist()]
                yield chart(title, quantity, unit, values[:, joints], keys)


def _thinned(t: Array, y: Array) -> Array:
    """(N, 2) points that draw the same picture as all the samples would, every peak included."""
    width = len(t) // _COLUMNS
    if width < 3:
        return np.c_[t, y]
    blocks = np.pad(y, (0, -len(y) % width), mode="edge").reshape(-1, width)
    kept = np.c_[blocks.argmin(axis=1), blocks.argmax(axis=1)]
    kept = (kept + width * np.arange(len(blocks))[:, None]).ravel()
    kept = np.unique(np.r_[0, kept, len(t) - 1].clip(max=len(t) - 1))
    return np.c_[t[kept], y[kept]]


def ticks(low: float, high: float, count: float) -> Array:
    """Round values from `low` or below to `high` or above, about `count` intervals of them."""
    if high - low < 1e-7 * max(1.0, abs(low)):
        pad = 0.1 * abs(low) if abs(low) > 1e-6 else 1.0
        low, high = low - pad, high + pad
    rough = (high - low) / max(count, 1)
    steps = 10.0 ** np.floor(np.log10(rough)) * np.array([1, 2, 5, 10])
    step = steps[np.argmax(steps >= 0.8 * rough)]
    return step * np.arange(np.floor(low / step + 1e-6), np.ceil(high / step - 1e-6) + 1)

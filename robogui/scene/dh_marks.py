"""Marks on the arm for what is selected in the robot editor."""

import numpy as np

from robogui.arrays import Array
from robogui.kinematics.forward import link_frames
from robogui.model.dh import COLUMNS
from robogui.model.estimates import link_inertias
from robogui.model.robot import Robot
from robogui.scene.builders import arc, arrow, triad
from robogui.scene.items import Item, Label, Line, Points
from robogui.spatial.rotations import rotation_about
from robogui.spatial.transforms import transform, transform_points

_COLOUR = "accent"


def dh_marks(robot: Robot, q: Array, row: int, column: str, name: str) -> list[Item]:
    """The turn or shift that one cell of the robot's DH table stands for, at `q`."""
    assert robot.dh
    joint = robot.dh.rows[row]
    values = dict(zip(COLUMNS, robot.dh.values[row], strict=True))
    moving = "d" if joint.prismatic else "theta"
    values[moving] += joint.direction * q[row]
    T = link_frames(robot, q)[row]
    for step in COLUMNS if robot.dh.convention == "standard" else ("alpha", "a", "theta", "d"):
        axis = 2 if step in ("theta", "d") else 0
        if step in ("theta", "alpha"):
            T_after = T @ transform(rotation_about(axis, values[step]))
        else:
            T_after = T @ transform(xyz=values[step] * np.eye(3)[axis])
        if step == column:
            break
        T = T_after
    term = f" {'+' if joint.direction > 0 else '−'} q" * (column == moving)
    text = f"{name}{term} = {robot.dh.unit(column).text(values[column])}"
    size, start, along = 0.16 * robot.reach, T[:3, 3], T[:3, axis]
    # A turn carries the other axis round, and a shift carries it along.
    before, after = T[:3, 2 - axis], T_after[:3, 2 - axis]
    end, margin = T_after[:3, 3], np.copysign(size, values[column]) * along
    items: list[Item] = [
        _guide(start - margin, end + margin),
        _guide(start, start + size * before),
        _guide(end, end + size * after),
        Points(np.array([start]), _COLOUR, 8, on_top=True),
    ]
    place = (start + end) / 2 + 0.4 * size * before
    if column in ("theta", "alpha"):
        items += arc(start, along, 0.75 * size * before, values[column], _COLOUR) * bool(
            values[column]
        )
        half = rotation_about(axis, values[column] / 2)[:, 2 - axis]
        place = transform_points(T, 0.85 * size * half)
    elif values[column]:
        items += arrow(start, end, _COLOUR, width=4)
    return [*items, Label(place, text, _COLOUR, 14, bold=True, offset=(12, -8))]


def body_marks(robot: Robot, q: Array, link: int | None) -> list[Item]:
    """A link's frame and its centre of mass, or the payload's if `link` is None."""
    T = link_frames(robot, q)[-1 if link is None else link + 1]
    body = (
        robot.payload if link is None else robot.links[link].inertia or link_inertias(robot)[link]
    )
    items = triad(T, 0.12 * robot.reach)
    if body:
        centre = transform_points(T, body.com)
        items.append(Points(np.array([centre]), _COLOUR, 12, on_top=True))
        items.append(Label(centre, f"{body.mass:.4g} kg", _COLOUR, 14, True, (12, -8)))
    return items


def frame_marks(robot: Robot, q: Array, frame: str) -> list[Item]:
    """The frame "base" or "tool", with the one that it is given in."""
    frames = link_frames(robot, q)
    T_from, T = (np.eye(4), frames[0]) if frame == "base" else frames[-2:]
    size = 0.12 * robot.reach
    return [_guide(T_from[:3, 3], T[:3, 3]), *triad(T_from, size, "", 0.4), *triad(T, size, frame)]


def _guide(start: Array, end: Array) -> Line:
    return Line(np.array([start, end]), "ink", 1.2, dashed=True, opacity=0.8, on_top=True)

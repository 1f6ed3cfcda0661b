"""Pictures of frames alone, with no arm."""

from collections.abc import Mapping, Sequence

import numpy as np

from robogui.analysis.composition import Move, frame_after
from robogui.arrays import Array
from robogui.model.units import Unit
from robogui.scene.builders import arc, triad
from robogui.scene.items import Floor, Item, Label, Line, Points, Scene
from robogui.spatial.axis_angle import axis_angle_from_rotation
from robogui.spatial.euler import turn_axes
from robogui.spatial.transforms import IDENTITY, transform, transform_points


def composition_scene(
    moves: Sequence[Move], symbols: Mapping[str, float], done: float, point: Array, length: Unit
) -> Scene:
    """The frame after `done` steps, the places where it has been, and the step under way."""
    stages = np.array([frame_after(moves, symbols, i) for i in range(len(moves) + 1)])
    size = _size(np.vstack([stages[:, :3, 3], point]))
    T = frame_after(moves, symbols, done)
    items = _reference(size)
    for stage in stages[1 : int(np.ceil(done))]:
        items += triad(stage, 0.6 * size, opacity=0.25)
    if done > 0:
        path = [
            frame_after(moves, symbols, t)[:3, 3] for t in np.linspace(0, done, 12 * len(moves) + 1)
        ]
        items.append(Line(np.array(path), "muted", 1.0, dashed=True))
        step = int(np.ceil(done)) - 1
        items += _step(moves[step], symbols, stages[step], done - step, size)
    p = transform_points(T, point)
    items += [
        Line(np.array([T[:3, 3], p]), "accent", 1.0),
        Points(p[None], "accent", 8, on_top=True),
    ]
    items += [Label(p, "p′", "accent", bold=True), *_frame(T, size)]
    # Unseen points hold the camera still while the frame moves.
    around = transform_points(stages[:, None], np.vstack([size * np.eye(3), point]))
    items.append(Points(around.reshape(-1, 3), size=0, opacity=0))
    return _on_floor(items, size, length)


def frames_scene(
    frames: Mapping[str, Array],
    ties: Sequence[tuple[str, str]],
    asked: tuple[str, str],
    length: Unit,
) -> Scene:
    """Named frames with a line for each tie, and an arrow between the pair that is `asked` for."""
    origins = {name: T[:3, 3] for name, T in frames.items()}
    size = 0.55 * _size(np.array(list(origins.values())))
    items: list[Item] = []
    for name, T in frames.items():
        items += triad(T, size, name, opacity=1 if name in asked else 0.4)
    for tie in ties:
        if set(tie) <= origins.keys():
            items.append(Line(np.array([origins[name] for name in tie]), "muted", 1.0, dashed=True))
    if set(asked) <= origins.keys():
        items.append(Line(np.array([origins[name] for name in asked]), "accent", 1.8, arrow=True))
    return _on_floor(items, 2 * size, length)


def rotation_scene(R: Array, euler: tuple[str, Array] | None = None) -> Scene:
    """A rotation with its own axis, or with the three axes of a sequence at its angles."""
    items = [*_reference(1.0), *_frame(transform(R), 1.0)]
    if euler:
        for i, (axis, name) in enumerate(zip(turn_axes(euler[1], euler[0]), "αβγ", strict=True)):
            items.append(Line(np.outer([-1.1, 1.3], axis), "accent", 1.2, dashed=True))
            items.append(Label(-(0.6 + 0.22 * i) * axis, name, "accent", 14, bold=True))
    else:
        axis, angle = axis_angle_from_rotation(R)
        across = np.cross(axis, np.eye(3)[np.abs(axis).argmin()])
        items += [Line(np.outer([-0.6, 1.3], axis), "accent", 1.2, dashed=True)]
        items += [Label(1.3 * axis, "k", "accent", bold=True)]
        items += arc(0.8 * axis, axis, 0.25 * across, float(angle), "accent", "θ") if angle else []
    items.append(Points(1.1 * np.vstack([np.eye(3), -np.eye(3)]), size=0, opacity=0))
    return Scene(tuple(items))


def _size(points: Array) -> float:
    return 0.45 * float(np.linalg.norm(points, axis=1).max()) or 1.0


def _reference(size: float) -> list[Item]:
    ends = 1.25 * size * np.eye(3)
    names = [Label(end, axis, "muted") for end, axis in zip(ends, "XYZ", strict=True)]
    return [*triad(IDENTITY, 1.25 * size, opacity=0.35), *names]


def _frame(T: Array, size: float) -> list[Item]:
    ends = transform_points(T, size * np.eye(3))
    names = [Label(end, f"{axis}′", axis, bold=True) for end, axis in zip(ends, "xyz", strict=True)]
    return [*triad(T, size), *names]


def _step(
    move: Move, symbols: Mapping[str, float], T_before: Array, share: float, size: float
) -> list[Item]:
    """The axis of a step, and for a turn the angle so far."""
    about = IDENTITY if move.fixed else T_before
    axis, centre = about[:3, move.axis], (about if move.turns else T_before)[:3, 3]
    amount = share * move.amount.si(symbols)
    if not move.turns:
        return [Line(centre + np.outer([0, amount], axis), "warning", 2.0, arrow=bool(amount))]
    line = Line(centre + np.outer([-0.6 * size, 1.4 * size], axis), "warning", 1.2, dashed=True)
    start = 0.5 * size * about[:3, (move.axis + 1) % 3]
    return [line, *(arc(centre, axis, start, amount, "warning") if amount else ())]


def _on_floor(items: list[Item], size: float, length: Unit) -> Scene:
    return Scene(tuple(items), Floor(0.0, 3 * size, unit=length))

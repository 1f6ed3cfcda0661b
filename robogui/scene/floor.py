"""The floor's grid, its scale and the shadow on it."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from robogui.arrays import Array
from robogui.scene.items import Floor, Label, Scene
from robogui.scene.mesh import outline

_SLANT = np.array([-0.12, 0.2])  # how far a shadow is thrown for each metre of height


@dataclass(frozen=True, eq=False)
class Grid:
    segments: Array  # (N, 2, 3)
    opacities: Array  # (N,)
    labels: tuple[Label, ...]
    legend: str  # the size of a square


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * m for m in (1, 2, 5, 10) if power * m >= least * (1 - 1e-9))


@lru_cache(maxsize=8)
def grid(floor: Floor) -> Grid:
    """Lines at round world coordinates, cut at every crossing so that they can fade."""
    unit = floor.unit
    shown = round_step(unit.from_si(floor.radius) / 9)
    step = unit.to_si(shown)
    count = math.ceil(floor.radius / step)
    middle = np.round(np.divide(floor.centre, step))
    nodes = np.mgrid[-count : count + 1, -count : count + 1].reshape(2, -1).T + middle
    ends = np.vstack([np.stack([nodes, nodes + along], axis=1) for along in np.eye(2)])
    distance = np.linalg.norm(ends.mean(axis=1) * step - floor.centre, axis=1) / floor.radius
    on_axis = (ends == 0).all(axis=1).any(axis=1)
    opacities = np.clip(2.2 * (1.1 - distance), 0, 1) * np.where(on_axis, 0.62, 0.3)
    segments = np.dstack([ends * step, np.full((len(ends), 2), floor.height)])
    labels = []
    every = 1 if count < 5 else 2
    ticks = [k for k in range(2, int(0.9 * floor.radius / step) + 1) if k % every == 0][-2:]
    for axis, name in enumerate("xy"):
        for k in ticks:
            node = middle + k * np.eye(2)[axis]
            text = f"{node[axis] * shown:zg} {unit.symbol}"
            text = f"{name} = {text}" if k == ticks[-1] else text
            labels.append(Label(np.r_[node * step, floor.height], text, "muted", 10, offset=(0, 2)))
    seen = opacities > 0.02
    return Grid(segments[seen], opacities[seen], tuple(labels), f"Grid {shown:g} {unit.symbol}")


def shadows(scene: Scene, floor: Floor) -> list[Array]:
    """The (N, 3) outline that each opaque solid throws on the floor."""
    result = []
    for solid in scene.solids:
        if solid.opacity == 1 and solid.lit:
            points = solid.extremes
            thrown = points[..., :2] + np.maximum(points[..., 2:] - floor.height, 0) * _SLANT
            flat = outline(thrown, 24)
            result += list(np.dstack([flat, np.full(flat.shape[:2], floor.height)]))
    return result

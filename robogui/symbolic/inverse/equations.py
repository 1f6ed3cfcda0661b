"""Equations from the loop that the arm and its target close.

A point, a direction or a plane that is fixed in one link frame can be carried to any other frame
along the links, or the other way round through the target. Both must give the same coordinates.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from robogui.symbolic.chain import Matrix, inverse, vector
from robogui.symbolic.inverse.knowns import Knowns
from robogui.symbolic.names import Name
from robogui.symbolic.polynomial import Poly

_LONGEST_COEFFICIENT = 4  # symbols before an unknown, past which they get a name
_LONGEST_CARRIED = 24  # terms in a known coordinate, past which it goes on by name


@dataclass(frozen=True, eq=False)
class Stage:
    """Joints that can be found from one thing, which the joints still left over do not move."""

    kind: Literal["point", "direction", "plane"]
    frame: int
    coordinates: Matrix  # homogeneous; for a plane, its normal and the origin's height above it
    links: tuple[int, ...]
    subject: str
    title: str = ""  # of a step that introduces it
    prose: str = ""


@dataclass(frozen=True, eq=False)
class Equation:
    left: Poly
    right: Poly
    terms: dict[int, Poly]  # left − right, by monomial in the unknowns
    frame: int = -1  # that of the coordinates; −1 for one derived from others
    part: str = ""


def equations(knowns: Knowns, stage: Stage, target: Matrix) -> list[Equation]:
    """All that hold no unknown but the stage's. `target` is ⁰Tₙ."""
    n, found = knowns.sheet.chain.n, []
    down, up = (
        dict(_carried(knowns, stage, stage.coordinates, stage.frame, end)) for end in (0, n)
    )
    routes = []
    if n in up:
        routes.append(
            (_carried(knowns, stage, _through(knowns, stage, target, up[n]), 0, stage.frame), down)
        )
    if 0 in down and stage.frame < n:
        start = _moved(knowns, stage, inverse(target), target, down[0])
        routes.append((_carried(knowns, stage, start, n, stage.frame), up))
    for around, direct in routes:
        for frame, coordinates in around:
            if frame in direct:
                sides = [dict(_parts(knowns, stage, x)) for x in (direct[frame], coordinates)]
                for part, left in sides[0].items():
                    right = sides[1][part]
                    found.append(Equation(left, right, knowns.split(left - right), frame, part))
    return [equation for equation in found if knowns.unknowns_in(equation.terms)]


def _through(knowns: Knowns, stage: Stage, target: Matrix, coordinates: Matrix) -> Matrix:
    """From the last frame into frame 0. The point that a solution starts from is called w."""
    moved = _moved(knowns, stage, target, inverse(target), coordinates)
    if (
        stage.kind == "point"
        and stage.title
        and not knowns.unknowns_in(m for x in moved for m in x.terms)
    ):
        moved[:3] = [
            knowns.named(x, 1, Name.of("w", axis)) for x, axis in zip(moved, "xyz", strict=False)
        ]
    return moved


def _moved(
    knowns: Knowns, stage: Stage, T_new_old: Matrix, T_old_new: Matrix, coordinates: Matrix
) -> Matrix:
    moved = coordinates @ T_old_new if stage.kind == "plane" else T_new_old @ coordinates
    return vector(*map(knowns.pruned, moved))


def _carried(
    knowns: Knowns, stage: Stage, coordinates: Matrix, start: int, end: int
) -> Iterator[tuple[int, Matrix]]:
    """In each frame from `start` to `end`, or until a third unknown or another stage's enters."""
    chain, way = knowns.sheet.chain, 1 if end > start else -1
    coordinates = vector(*map(knowns.ring.poly, coordinates))
    for frame in range(start, end + way, way):
        if frame != start:
            unknown = any(x.link == min(frame, frame - way) for x in knowns.unknowns)
            if unknown or max(x.length for x in coordinates) > _LONGEST_CARRIED:
                coordinates = _shortened(knowns, coordinates)
            there, back = chain.transform(frame, frame - way), chain.transform(frame - way, frame)
            coordinates = _moved(knowns, stage, there, back, coordinates)
        present = knowns.unknowns_in(m for x in coordinates for m in x.terms)
        if len(present) > 2 or any(unknown.link not in stage.links for unknown in present):
            return
        yield frame, coordinates


def _shortened(knowns: Knowns, coordinates: Matrix) -> Matrix:
    """With a name for each known coordinate that depends on the target, and for long parts."""
    return vector(
        *(
            knowns.with_names(x, _LONGEST_COEFFICIENT)
            if knowns.unknowns_in(x.terms) or knowns.is_constant(x)
            else knowns.named(x, 1)
            for x in coordinates
        )
    )


def _parts(knowns: Knowns, stage: Stage, coordinates: Matrix) -> Iterator[tuple[str, Poly]]:
    x, y, z, height = _shortened(knowns, coordinates)
    if stage.kind == "plane":
        yield "distance from the origin", height
    of = " of the normal" * (stage.kind == "plane")
    yield from zip((f"{axis} component{of}" for axis in "xyz"), (x, y, z), strict=True)
    if stage.kind == "point":
        yield "squared distance from the origin", x * x + y * y + z * z
        yield "squared distance from the z axis", x * x + y * y

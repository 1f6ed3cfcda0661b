"""Naming a posture by its geometry.

On an arm with a closed form, the Jacobian's determinant is a product of up to three factors, each
the volume spanned by four homogeneous points of the arm. A label tells their signs, so it changes
only at a singularity. Other arms are named by the same volumes, which there are just landmarks.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from robogui.arrays import Array
from robogui.ik.geometry import Chain, Triple, chain_of
from robogui.ik.goal import one_posture
from robogui.ik.result import Label
from robogui.ik.space import space_of
from robogui.kinematics.forward import walk_chain
from robogui.model.robot import Robot, per_robot
from robogui.spatial.transforms import invert

# A calibrated arm is named like the ideal one that it is this close to.
_ALIKE = 1e-2
# A volume this small against its largest value is zero.
_ZERO = 1e-6
_IN_LINE = ("shoulder centred", "elbow in line", "wrist in line")
_SHOULDER, _ELBOW, _WRIST = range(3)


# Words for a volume that is zero, positive or negative; a measure that is positive where the
# second is true; and how well the two signs must agree for the words to be used.
_Meaning = tuple[tuple[str, str, str], Array, float]


class _Point(NamedTuple):
    frame: int  # the axis whose link carries it, or the tool
    at_zero: Array  # homogeneous, as in `Chain`


class _Volume(NamedTuple):
    points: tuple[_Point, ...]
    joint: int  # the axis that has most to do with its sign
    rank: float  # its place along the arm
    bend: tuple[_Point, _Point, _Point] | None = None  # shoulder, elbow and wrist, of an elbow
    part: int = _SHOULDER
    wrist: _Point | None = None  # the point that a shoulder aims at


class Namer:
    """The labels of one arm."""

    def __init__(self, robot: Robot) -> None:
        chain = chain_of(robot)
        self._to_local = invert(np.concatenate([chain.axes, chain.tool[None]]))
        self._scale = np.array([*[robot.reach] * 3, 1.0])
        space = space_of(robot)
        q = np.concatenate([[robot.home], space.starts(200) * space.scale])
        samples = _Samples(self, robot, q)
        volumes = sorted(_volumes(chain), key=lambda volume: volume.rank)
        values = self._measure(samples.frames, self._table(volumes))
        signs = np.sign(values) * (np.abs(values) > 1e-9 * robot.reach**3)
        useful = np.flatnonzero((signs > 0).any(axis=0) & (signs < 0).any(axis=0))
        volumes, values = [volumes[i] for i in useful], values[:, useful]
        self._parts = _parts(volumes)
        self._words = []
        self._with_shoulder = False  # whether the elbow's sign is read times the shoulder's
        senses = np.empty(len(volumes))
        for i, (volume, part) in enumerate(zip(volumes, self._parts, strict=True)):
            candidates = [np.sign(values[:, i])]
            if part == _ELBOW and self._parts[0] == _SHOULDER:
                candidates.append(candidates[0] * np.sign(values[:, 0]) * senses[0])
            for words, truth, needed in samples.meanings(volume, part):
                agreement = np.array(candidates) @ truth / (np.abs(truth).sum() + 1e-300)
                best = int(np.abs(agreement).argmax()) if needed else 0
                if abs(agreement[best]) >= needed:
                    self._words.append(words)
                    self._with_shoulder |= best == 1
                    senses[i] = -1 if agreement[best] < 0 else 1
                    break
        self._points = self._table(volumes)
        self._gauge = senses / (_ZERO * np.abs(values).max(axis=0))
        self._known: dict[tuple[float, ...], tuple[Label, str]] = {}

    def names(self, frames: Array) -> list[tuple[Label, str]]:
        """Each posture's label and its text, from the frames of `walk_chain`."""
        signs = np.sign(np.trunc(self._measure(frames, self._points) * self._gauge))
        known = self._known
        return [known.get(key) or self._name(key) for key in map(tuple, signs.tolist())]

    def _name(self, signs: tuple[float, ...]) -> tuple[Label, str]:
        parts = ["", "", ""]
        for sign, part, words in zip(signs, self._parts, self._words, strict=True):
            turned = part == _ELBOW and self._with_shoulder and signs[0] < 0
            parts[part] = words[int(-sign if turned else sign)]
        label = Label(*parts)
        return self._known.setdefault(signs, (label, label.text))

    def local(self, point: _Point) -> Array:
        """`point` in its own frame, in metres."""
        local = self._to_local[point.frame] @ point.at_zero
        return local * self._scale

    def _table(self, volumes: list[_Volume]) -> Array:
        """W such that the frames, side by side, times W are the volumes' points in the world."""
        table = np.zeros((len(self._to_local), 4, 4 * len(volumes)))
        for column, point in enumerate(point for volume in volumes for point in volume.points):
            table[point.frame, :, column] = self.local(point)
        return table.reshape(4 * len(table), -1)

    @staticmethod
    def _measure(frames: Array, table: Array) -> Array:
        count = frames.shape[2]
        points = frames.transpose(2, 1, 0, 3).reshape(4 * count, len(table)).dot(table)
        return np.linalg.det(points.reshape(count, 4, table.shape[1] // 4, 4).swapaxes(1, 2))


class _Samples:
    """Postures, home first, on which the signs of the volumes are matched with plain words."""

    def __init__(self, namer: Namer, robot: Robot, q: Array) -> None:
        self._namer, self._robot, self._values = namer, robot, q @ robot.coupling.T
        self.frames = walk_chain(robot, q)
        # Up is along the first axis that turns, and on the world's upper side if it has one.
        first = next((i for i, link in enumerate(robot.links) if not link.prismatic), 0)
        self._first, axis = first, self._column(first, 2)
        upright = axis[:, 2:] if abs(axis[0, 2]) > 1e-3 else axis @ robot.T_world_base[:3, 2:3]
        self._up = np.where(upright < 0, -axis, axis)

    def meanings(self, volume: _Volume, part: int) -> list[_Meaning]:
        """What the volume's sign may mean, the most telling first."""
        meanings: list[_Meaning] = []
        if part == _ELBOW and volume.bend:
            meanings.append(self._elbow(*volume.bend))
        elif part == _SHOULDER and volume.wrist and self._first + 1 < len(self._robot.links):
            meanings.append(self._shoulder(self._place(volume.wrist)))
        for link, value in zip(self._robot.links, self._values.T, strict=True):
            if link.prismatic:
                words = "slide centred", "slide forward", "slide reversed"
                meanings.append((words, np.sign(value) * value**2, 0.9))
        name = Label._fields[part]
        signs = ("no flip", "flip") if part == _WRIST else (f"{name} +", f"{name} −")
        return [
            *meanings,
            ((_IN_LINE[part], *signs), np.sin(self._values[:, volume.joint] + 0.1), 0),
        ]

    def _elbow(self, *bend: _Point) -> _Meaning:
        shoulder, elbow, wrist = map(self._place, bend)
        axis = self._column(bend[1].frame, 2)
        across = np.cross(axis, wrist - shoulder)
        out, tilt = np.vecdot(across, elbow - shoulder), np.vecdot(axis, self._up)
        if (np.abs(tilt) > 0.9).all():  # of the line from shoulder to wrist, seen from above
            return (_IN_LINE[_ELBOW], "elbow left", "elbow right"), np.sign(out * tilt), 0.9
        up = np.sign(out * np.vecdot(across, self._up))
        return (_IN_LINE[_ELBOW], "elbow up", "elbow down"), up, 0.5

    def _shoulder(self, wrist: Array) -> _Meaning:
        first, reach = self._first, self._robot.reach
        origin, axis = self._column(first, 3), self._column(first + 1, 2)
        ahead = np.cross(axis, self._up)
        forward, aside = np.vecdot(wrist - origin, ahead), np.vecdot(wrist - origin, axis)
        if abs(aside.mean()) > 0.02 * reach and aside.std() < _ALIKE * reach:
            # Seen from the base, facing the wrist, the arm's plane lies to one side.
            return (_IN_LINE[_SHOULDER], "left", "right"), np.sign(forward * aside), 0.8
        # The front is the side that the shoulder is set out to, or else where the wrist is at home.
        front = np.vecdot(self._column(first + 1, 3) - origin, ahead)[0]
        if abs(front) < _ALIKE * reach:
            front = forward[0] if abs(forward[0]) > 1e-3 * reach else 1.0
        return (_IN_LINE[_SHOULDER], "front", "back"), np.sign(forward * front), 0.8

    def _column(self, frame: int, column: int) -> Array:
        return self.frames[frame, :3, :, column].T

    def _place(self, point: _Point) -> Array:
        return (self.frames[point.frame, :3] @ self._namer.local(point)).T


namer_of = per_robot(Namer)


def branch_label(robot: Robot, q: ArrayLike) -> Label:
    """The name of the posture `q`, as `inverse_kinematics` gives it but for a number at its end."""
    return namer_of(robot).names(walk_chain(robot, one_posture(robot, q, "q")[None]))[0][0]


def _parts(volumes: list[_Volume]) -> list[int]:
    """Which part of the label each volume is, given their order along the arm."""
    if len(volumes) == 3:
        return [_SHOULDER, _ELBOW, _WRIST]
    parts = [volume.part for volume in volumes]
    if len(parts) == 2 and parts[0] >= parts[1]:
        return [_SHOULDER, _ELBOW] if parts[0] == parts[1] != _WRIST else [_ELBOW, _WRIST]
    return parts


def _volumes(chain: Chain) -> list[_Volume]:
    n = len(chain.slides)
    triples = (chain.triples() or chain.triples(_ALIKE)) if n == 6 else []
    if triples:
        first, centre = triples[0].first, _Point(triples[0].first, triples[0].centre)
        others = [(first + 3 + i) % 6 for i in range(3)]
        return [_of_triple(chain, triples[0]), *_of_carriers(chain, others, centre)]
    if n <= 3:
        wrist = _Point(n, chain.tool[:, 3])
    elif n == 4 or chain.slides[3]:
        wrist = _Point(3, chain.axes[3, :, 3])
    elif n > 5 and chain.parallel(3, 4):
        wrist = _Point(4, chain.foot(4, 5))
    else:
        wrist = _Point(3, chain.foot(3, 4))
    if not (shoulder := chain.triple(0, _ALIKE)):
        volumes = _of_carriers(chain, list(range(min(n, 3))), wrist)
    elif n < 6 or shoulder.parallel:
        volumes = [_of_triple(chain, shoulder)]
    else:
        centre, wrist = _Point(0, shoulder.centre), _Point(4, chain.foot(4, 5))
        elbow = _Volume((*_line(chain, 3), centre, wrist), 3, 3, part=_ELBOW)
        volumes = [_of_triple(chain, shoulder), elbow]
    if n >= 5:
        # On five axes, the tool's z stands in for the sixth.
        last = max(n, 6) - 1
        frames = np.concatenate([chain.axes, chain.tool[None]])
        if not any(chain.slides[last - 2 : last + 1]):
            first = last - 2 - chain.parallel(last - 2, last - 1)
            axes = [_Point(i, frames[i, :, 2]) for i in (first, last - 1, last)]
            volumes.append(_Volume((*axes, wrist), last - 1, last, part=_WRIST))
    return volumes


def _line(chain: Chain, i: int) -> tuple[_Point, ...]:
    return tuple(_Point(i, point) for point in chain.line(i))


def _away(chain: Chain, i: int, point: Array) -> _Point:
    """A point of axis `i` that is not `point`."""
    one, other = line = chain.line(i)
    along = np.linalg.lstsq(line.T, point)[0]
    return _Point(i, one if abs(along[1]) > 1e-2 * abs(along[0]) else other)


def _of_triple(chain: Chain, triple: Triple) -> _Volume:
    """Zero when the three axes lie in one plane."""
    i = triple.first
    a, b, c = (_away(chain, i + n, triple.centre) for n in range(3))
    points = (a, b, c, _Point(i, triple.centre))
    if triple.parallel:
        return _Volume(points, i + 1, i + 1, (a, b, c), _ELBOW)
    return _Volume(points, i + 1, i + 1, None, _SHOULDER if len(chain.slides) > i + 3 else _WRIST)


def _of_carriers(chain: Chain, axes: list[int], centre: _Point) -> list[_Volume]:
    """The factors of the volume that two or three axes sweep as they move `centre`.

    If two of them meet, one factor is zero when the centre lies in their plane, and the other when
    it lies in the plane through the third axis and their meeting point.
    """
    pairs = [(i, i + 1) for i in axes[:-1] if i + 1 in axes[axes.index(i) + 1 :]]
    if not pairs:
        return []
    meetings = {pair: chain.meeting(*pair) for pair in pairs}
    i, j = min(pairs, key=lambda p: max(meetings[p].gap, _ALIKE) + 1e-3 * abs(meetings[p].point[3]))
    meeting = meetings[i, j].point
    turning = not chain.slides[i] and not chain.slides[j]
    parallel = turning and abs(meeting[3]) < _ALIKE
    start, middle = _away(chain, i, meeting), _away(chain, j, meeting)
    before = centre.frame > j  # whether the centre is farther out than the pair
    inner = j if before else i
    plane = (*_line(chain, j), start, centre)
    finite = _Point(j, meeting / meeting[3]) if abs(meeting[3]) > 0.05 else None
    aim = centre if centre.at_zero[3] else finite
    if parallel:
        volumes = [_Volume(plane, inner, inner, (start, middle, centre), _ELBOW)]
    else:
        part = _SHOULDER if len(axes) == 3 and i < 2 else _ELBOW if i < 3 else _WRIST
        volumes = [_Volume(plane, inner, inner - 0.5 * before, None, part, aim)]
    for k in set(axes) - {i, j}:
        point = _Point(j if k > j else i, meeting)
        bend = None
        if turning and k > j and before and not chain.slides[k] and finite:
            bend = finite, _Point(k, chain.axes[k, :, 3]), centre
        joint = k if k > j or chain.slides[k] else k + 1
        part = _ELBOW if k > j and not parallel else _SHOULDER
        volumes.append(_Volume((*_line(chain, k), point, centre), joint, k, bend, part, aim))
    return volumes

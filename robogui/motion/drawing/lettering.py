"""Text as strokes, in the single-stroke fonts of A. V. Hershey."""

import functools
import unicodedata
from itertools import pairwise
from typing import Any

import numpy as np

from robogui.arrays import Array
from robogui.errors import InputError
from robogui.model.drawing import MAX_CHARACTERS

# Lengths here are in the fonts' own grid, whose y runs downwards.
_CAPITAL = 21
_LINE_PITCH = 34
_STRAIGHT = 7  # the fonts draw no curve with a chord this long
_CORNER = np.radians(56)  # nor with a sharper turn from one chord to the next

_FACES = {"sans": "futural", "script": "scripts"}
_PLAIN = str.maketrans(
    {"‘": "'", "’": "'", "“": '"', "”": '"', "–": "-", "—": "-", "−": "-", "×": "x", "ß": "ss"}
)
_RING = [(0, 0), (-1.5, -1.5), (0, -3), (1.5, -1.5), (0, 0)]
# Accents, from a point just above their letter; the cedilla hangs from the base line.
_CEDILLA = "\u0327"
_ACCENTS: dict[str, list[list[Any]]] = {
    "\u0300": [[(-2, -3), (1, 0)]],
    "\u0301": [[(-1, 0), (2, -3)]],
    "\u0302": [[(-3, 0), (0, -3), (3, 0)]],
    "\u0303": [[(-4, 0), (-2, -2), (2, 0), (4, -2)]],
    "\u0308": [[(-3, -2), (-3, 0)], [(3, -2), (3, 0)]],
    "\u030a": [_RING],
    "\u030c": [[(-3, -3), (0, 0), (3, -3)]],
    _CEDILLA: [[(0, 9), (2, 12), (-1, 14)]],
}


def text_strokes(text: str, font: str) -> list[Array]:
    """The strokes of `text`, with capitals one unit high and each line centred."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"The text has {len(text)} characters; the limit is {MAX_CHARACTERS}")
    lines = unicodedata.normalize("NFC", text).translate(_PLAIN).expandtabs(4).splitlines()
    strokes = []
    for row, line in enumerate(lines):
        polylines, width = _set_line(line, _glyphs(font))
        for polyline in polylines:
            placed = (polyline + np.array([-width / 2, row * _LINE_PITCH])) * (1, -1)
            strokes += [piece / _CAPITAL for piece in _lines_and_curves(placed)]
    return strokes


@functools.cache
def _glyphs(font: str) -> dict[str, Any]:
    from HersheyFonts import HersheyFonts

    face = HersheyFonts()
    face.load_default_font(_FACES[font])
    return dict(face.all_glyphs)


def _set_line(line: str, glyphs: dict[str, Any]) -> tuple[list[Array], float]:
    polylines, x = [], 0.0
    for character in line:
        letters = unicodedata.normalize("NFKD", character)
        accents = [mark for mark in letters if mark in _ACCENTS]
        for letter in (letter for letter in letters if letter not in _ACCENTS):
            if letter not in glyphs or not letter.isprintable():
                raise InputError(
                    f"The font has no {character!r}: it has Latin letters, digits and punctuation"
                )
            glyph = glyphs[letter]
            own = _accented([np.array(s, dtype=float) for s in glyph.strokes], letter, accents)
            polylines += [points + np.array([x - glyph.left_offset, 0]) for points in own]
            x += glyph.char_width
    return polylines, x


def _accented(polylines: list[Array], letter: str, accents: list[str]) -> list[Array]:
    for accent in accents:
        if letter in "ij" and accent == accents[0] != _CEDILLA:
            polylines = polylines[1:]  # the dot
        top = min((points[:, 1].min() for points in polylines), default=-5)
        anchor = np.array([0.0, 0.0 if accent == _CEDILLA else top - 3])
        polylines = polylines + [anchor + points for points in _ACCENTS[accent]]
    return polylines


def _lines_and_curves(points: Array) -> list[Array]:
    """Cut a glyph's polyline at its corners and around its straight runs."""
    points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
    if len(points) < 2:
        return []
    chords = np.diff(points, axis=0) @ (1, 1j)
    if (points[0] == points[-1]).all() and np.abs(chords).max() < 2.2:
        return [points]  # a dot or a ring
    straight = np.abs(chords) >= _STRAIGHT
    cut = straight[:-1] | straight[1:] | (np.abs(np.angle(chords[1:] / chords[:-1])) > _CORNER)
    ends = [0, *(np.flatnonzero(cut) + 1), len(chords)]
    return [points[first : last + 1] for first, last in pairwise(ends)]

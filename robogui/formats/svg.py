"""The paths and shapes of an SVG file, as strokes for a pen."""

import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from robogui.arrays import Array
from robogui.errors import FileError, InputError
from robogui.formats.files import read_text
from robogui.model.drawing import MAX_STROKE_POINTS, MAX_STROKES, Stroke

MAX_DEPTH = 64
MAX_ELEMENTS = 20_000  # with every <use> expanded
MAX_ATTRIBUTE_BYTES = 2**20  # likewise

_MAX_CLOSES = 50
_UNDRAWN = {"text", "image", "foreignObject", "metadata", "marker", "mask", "filter", "script"}
_SMOOTH = np.radians(12)  # curves that meet at a smaller angle are one stroke
_TURN_PER_POINT = np.radians(15)
_LENGTH_PER_POINT = 0.05  # of the drawing's longer side
_PLACES = 5  # kept of a coordinate, with the longer side 1


def read_svg(path: Path) -> tuple[tuple[Stroke, ...], str]:
    """The strokes, with y up and the longer side 1, and a notice of what was left out."""
    import svgelements
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import fromstring

    try:
        text = read_text(path).lstrip()
        if text.count("<") > 5 * MAX_ELEMENTS:
            raise _too_detailed()
        root = fromstring(text)
        if _name(root) != "svg":
            raise InputError("this is XML, but not an SVG drawing")
        notice = _prune(root)
        _check_size(root)
        document = io.BytesIO(ElementTree.tostring(root))
        shapes = svgelements.SVG.parse(document, reify=False, on_error="raise").elements()
        with np.errstate(all="raise", under="ignore"):
            strokes = _strokes(list(_segments(shapes)))
    except DefusedXmlException:
        raise FileError(path, "it declares XML entities; save it as plain SVG") from None
    except ElementTree.ParseError as error:
        cause = str(error).partition(":")[0]
        raise FileError(path, f"this is not valid SVG: {cause}", error.position[0]) from None
    except InputError as error:
        raise FileError(path, str(error)) from None
    # svgelements reports malformed geometry with whatever its arithmetic raises.
    except (ValueError, TypeError, ArithmeticError, LookupError, AttributeError):
        raise FileError(path, "a path, a length or a transform in it is malformed") from None
    if not strokes:
        raise FileError(path, f"it has no visible paths or shapes. {notice}".rstrip(". "))
    return strokes, notice


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _prune(root: Element) -> str:
    """Remove what a pen cannot draw, and say what of it a viewer would have shown."""
    removed = set()
    for parent in list(root.iter()):
        removed |= {_name(child) for child in parent} & _UNDRAWN
        parent[:] = [_defined(child) for child in parent if _name(child) not in _UNDRAWN]
        if _name(parent) == "style":
            parent.text = "".join(_hiding_rules(parent.text or ""))
    notices = {
        "text": "Text is left out: convert it to paths first.",
        "image": "Bitmap images are left out.",
    }
    return " ".join(notice for name, notice in notices.items() if name in removed)


def _defined(element: Element) -> Element:
    """A symbol shows only where it is used, which svgelements knows of <defs> alone."""
    if _name(element) != "symbol":
        return element
    defs = Element("defs")
    defs.append(element)
    return defs


def _hiding_rules(css: str) -> Iterator[str]:
    """All of a style sheet that matters to a pen."""
    for rule in css.split("}")[:MAX_ELEMENTS]:
        selectors, _, body = rule.rpartition("*/")[2].partition("{")
        found = re.search(r"display:none|visibility:hidden", "".join(body.split()))
        if found and 0 < len(selectors.strip()) < 2000:
            yield f"{''.join(selectors.split()).replace('/', '')}{{{found[0]};}}"


def _check_size(root: Element) -> None:
    """Walk the tree as it will be drawn, and give up as soon as it passes a limit."""
    by_id = {element.get("id"): element for element in root.iter()}
    pending, count, size, commands = [(root, 1, 0)], 1, 0, 0
    while pending:
        element, depth, inherited = pending.pop()
        children = list(element)
        if _name(element) == "use":
            links = [value[1:] for key, value in element.items() if key.endswith("href")]
            children += [by_id[link] for link in links if link in by_id]
        count += len(children)
        size += inherited + sum(map(len, element.attrib.values()))
        outline = re.sub("[^ACHLMQSTVZ]+", "", element.get("d", "").upper())
        # A command may be left out where it repeats, and none takes more than seven numbers.
        numbers = len(
            re.findall(r"[\d.]+", element.get("d", element.get("points", ""))[:MAX_ATTRIBUTE_BYTES])
        )
        commands += max(len(outline), numbers // 7, 4 * (_name(element) in ("circle", "ellipse")))
        if depth > MAX_DEPTH:
            raise InputError(f"it is nested over {MAX_DEPTH} deep, or a <use> refers to itself")
        if count > MAX_ELEMENTS or size > MAX_ATTRIBUTE_BYTES or commands > MAX_STROKE_POINTS:
            raise _too_detailed()
        # svgelements searches back for the subpath's start at every close.
        if any(subpath.count("Z") > _MAX_CLOSES for subpath in outline.split("M")):
            raise InputError(f"one of its subpaths is closed over {_MAX_CLOSES} times")
        inherited += len(element.get("transform", ""))
        pending += [(child, depth + 1, inherited) for child in children]


def _segments(elements: Iterator[Any]) -> Iterator[Array]:
    """Each visible segment as complex points: a line's two ends, or many along a curve."""
    from svgelements import Linear, Matrix, Move, Shape

    count = 0
    for shape in elements:
        if not isinstance(shape, Shape) or shape.values.get("visibility") == "hidden":
            continue
        # svgelements bends a skewed arc wrongly, so the points are transformed instead.
        m, shape.transform = shape.transform, Matrix()
        for segment in shape.segments(transformed=False):
            if isinstance(segment, Move) or segment.start is None:
                continue
            if (count := count + 1) > MAX_STROKE_POINTS:
                raise _too_detailed()
            if isinstance(segment, Linear):
                points = np.array([tuple(segment.start), tuple(segment.end)], dtype=float)
            else:
                points = np.asarray(segment.npoint(np.linspace(0, 1, 49)), dtype=float)
            points = points @ [[m.a, m.b], [m.c, m.d]] + (m.e, m.f)
            if not np.isfinite(points).all():
                raise ValueError
            if np.ptp(points, axis=0).any():
                yield points @ (1, -1j)


def _strokes(segments: list[Array]) -> tuple[Stroke, ...]:
    if not segments:
        return ()
    every = np.concatenate(segments)
    corner = complex(every.real.min(), every.imag.min())
    side = max(np.ptp(every.real), np.ptp(every.imag))
    strokes: list[list[complex]] = []
    heading = None  # of the last stroke's end, if that is a curve
    for segment in segments:
        points = (segment - corner) / side
        chords = np.diff(points)
        if np.abs(chords).sum() < 1e-9:
            continue
        turn = np.abs(np.angle(chords[1:] * chords[:-1].conj())).sum()
        if turn < 1e-3:
            strokes.append([points[0], points[-1]])
            heading = None
            continue
        wanted = max(2, turn / _TURN_PER_POINT, np.abs(chords).sum() / _LENGTH_PER_POINT)
        stride = max(n for n in (1, 2, 3, 4, 6, 8, 12, 16, 24) if n == 1 or 48 / n >= wanted - 0.3)
        joined = heading is not None and abs(points[0] - strokes[-1][-1]) < 10**-_PLACES
        if not (joined and abs(np.angle(chords[0] * np.conj(heading or 0))) < _SMOOTH):
            strokes.append([points[0]])
        strokes[-1] += list(points[stride::stride])
        heading = chords[-1]
    if len(strokes) > MAX_STROKES or sum(map(len, strokes)) > MAX_STROKE_POINTS:
        raise _too_detailed()
    rounded = (np.round(stroke, _PLACES).tolist() for stroke in strokes)
    return tuple(tuple((z.real + 0.0, z.imag + 0.0) for z in stroke) for stroke in rounded)


def _too_detailed() -> InputError:
    return InputError(
        f"it is too detailed: the limits are {MAX_STROKES} strokes, {MAX_STROKE_POINTS} points, "
        f"{MAX_ELEMENTS} elements and {MAX_ATTRIBUTE_BYTES // 2**20} MB of path data. Simplify it"
    )

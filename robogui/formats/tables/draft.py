"""Finding the DH table among rows of cells, with what the lines around it say."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from robogui.errors import InputError
from robogui.formats.cells import Row, is_value
from robogui.formats.tables.header import (
    UNITS,
    Column,
    is_header,
    read_heading,
    regrouped,
    settle,
)
from robogui.formats.tables.layouts import as_header_and_rows
from robogui.formats.tables.values import joint_kind
from robogui.model.dh import COLUMNS, Convention
from robogui.model.robot import MAX_JOINTS
from robogui.model.units import ANGLE_UNITS, LENGTH_UNITS, Unit

MAX_CHARACTERS = 100_000
MAX_CELLS = 10_000
EXAMPLE_HEADER = "theta [deg], d [m], a [m], alpha [deg]"
# Lines such as `tool xyz rpy = 0 0 0.1 0 0 0` hold what a table has no column for.
EXTRAS = ("robot name", "base xyz rpy", "tool xyz rpy", "payload body", "gravity xyz", "home q")

_ASSIGNMENT = re.compile(
    r"(?<![\w.])([^\W\d]\w{0,30}) *= *((?:[-+−*/^(). °]|(?<=\d),(?=\d)|\w++(?! *=)){1,100}?)"
    r"(?= *(?:,(?!\d)|[;:]|\.? *$|\. | and | und |[^\W\d]\w* *=))"
)
_MODIFIED = re.compile(
    r"(?<!last )\bmodifi(?:ed|ziert|[ée]|cad)\w*\b(?! by| on|:)|\b(?:craig|mdh|proximal|khalil)"
)
_STANDARD = re.compile(r"\b(?:standard|classic(?:al)?|distal|spong)\b")


@dataclass(frozen=True)
class Draft:
    """A table as it was found. The preview corrects it with `dataclasses.replace`.

    None stands for what neither the table nor the user has said.
    """

    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    doubt: str = ""  # why the columns' roles are a guess
    convention: Convention | None = None
    length: Unit | None = None  # of the cells and columns that name none
    angle: Unit | None = None
    parameters: Mapping[str, str] = field(default_factory=dict)
    kinds: Mapping[int, str] = field(default_factory=dict)  # the user's R, P or F for a row
    extras: Mapping[str, str] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    name: str = "Imported arm"


def find_table(found: Sequence[Row]) -> Draft:
    if sum(len(row.cells) for row in found) > MAX_CELLS:
        raise InputError(f"there are more than {MAX_CELLS} cells, too many for a DH table")
    rows = as_header_and_rows(found) if found else []
    start, words = _find_header(rows)
    body, notices = _body(rows[start + 1 :], words)
    if not body:
        raise InputError(
            "no DH table was found. It needs a row for each joint, under a header such as: "
            + EXAMPLE_HEADER
        )
    if len(body) > MAX_JOINTS + 2:
        raise InputError(f"the table has {len(body)} rows, and an arm at most {MAX_JOINTS} joints")
    columns, doubt = _columns(words, body) if words else _guessed_columns(body)
    used = {id(row) for row in (*body, *rows[start : start + 1])}
    others = (row.cells for row in rows if id(row) not in used)
    whole = tuple(f"{key} = " for key in EXTRAS)
    lines = [c[0] if c[0].startswith(whole) else " ".join(c)[:2000] for c in others if c]
    draft = Draft(_with_types(columns, body), tuple(body), doubt, notices=notices)
    return _with_context(draft, [unicodedata.normalize("NFKC", line) for line in lines])


def _headings(row: Row) -> bool:
    if len(row.cells) < 3 or "=" in "".join(row.cells) or sum(map(is_value, row.cells)) > 2:
        return False
    return is_header(settle([*map(read_heading, row.cells)])) or is_header(regrouped(row.cells))


def _is_data(row: Row) -> bool:
    values = sum(map(is_value, row.cells))
    values += sum("=" in cell for cell in row.cells) * (values > 0 and len(row.cells) > 3)
    prose = sum(cell.isalpha() and len(cell) > 1 for cell in row.cells)
    sound = values >= 3 or (values == 2 and prose < 3)
    aside = " ".join(row.cells).lower().strip().startswith((*EXTRAS, "total", "sum", "gesamt"))
    return sound and not (row.comment or aside)


def _find_header(rows: Sequence[Row]) -> tuple[int, tuple[str, ...]]:
    """The last header before the first row of data, with any row of units under it joined on."""
    start, words = -1, tuple[str, ...]()
    for i, row in enumerate(rows):
        if _headings(row):
            start, words = i, row.cells
        elif words and _is_data(row):
            break
        elif words and i == start + 1 and _is_units(row):
            units = row.cells
            if len(units) < len(words) and all(units):  # set off by spaces, so it has no gaps
                units = ("",) * (len(words) - len(units)) + units
            units += ("",) * len(words)
            words = tuple(f"{w} {u}".strip() for w, u in zip(words, units, strict=False))
    return start, words


def _is_units(row: Row) -> bool:
    words = re.findall(r"[^\W\d_]+|°", " ".join(row.cells).lower())
    return sum(word in UNITS for word in words) >= max(len(words) / 2, 1) and not _is_data(row)


def _body(rows: Sequence[Row], header: tuple[str, ...]) -> tuple[list[Row], tuple[str, ...]]:
    body: list[Row] = []
    labels = Counter(row.label for row in rows if _is_data(row) and len(row.cells) >= 3)
    label = labels.most_common(1)[0][0] if labels else ""
    repeated, skipped = False, None
    for row in rows:
        if body and _headings(row):
            repeated = True
            if row.cells == header:
                continue
        elif not (_is_data(row) and row.label == label):
            tabular = body and not row.comment and row.label == label and len(row.cells) > 1
            wide = tabular and len(row.cells) >= len(body[0].cells) - 1
            if wide and any(map(is_value, row.cells)) and "=" not in "".join(row.cells):
                skipped = skipped or row
            continue
        if repeated and (_headings(row) or row.cells[0] == body[0].cells[0] != "0"):
            return body, (f"A second table, from line {row.line}, was left out.",)
        if skipped:  # a damaged row among sound ones is an error, not a gap
            body.append(skipped)
        body.append(row)
        repeated, skipped = False, None
    return body, (f"Line {skipped.line} was not read as a joint.",) if skipped else ()


def _width(body: Sequence[Row]) -> int:
    return Counter(len(row.cells) for row in body).most_common(1)[0][0]


def _labels(body: Sequence[Row], i: int) -> bool:
    """Whether column `i` counts or names the rows."""
    cells = [row.cells[i] if i < len(row.cells) else "" for row in body]
    numbers = [re.fullmatch(r"(?![qθ]|th|[dal]_?\d)[^\W\d]* ?(\d{1,2})\.?", c) for c in cells]
    counted = [int(number[1]) for number in numbers if number]
    if counted and len(counted) >= len(cells) - 1 and counted[0] <= 1:
        return counted == list(range(counted[0], counted[0] + len(counted)))
    return all(re.fullmatch(r"\w+ ?(?:→|->|-) ?\d\w*", c) or not is_value(c) for c in cells)


def _columns(words: Sequence[str], body: Sequence[Row]) -> tuple[list[Column], str]:
    width = _width(body)
    columns = settle([*map(read_heading, words)])
    headed = len(columns)
    beyond = any(column.role in COLUMNS for column in columns[width:])
    if not is_header(columns) or (beyond and all(words)) or _repeats(columns):
        known = regrouped(words)
        if len(known) <= width and not _repeats(known):
            columns = known
    doubt = ""
    if (spare := width - len(columns)) > 0:
        leading = next((i for i in range(spare) if not _labels(body, i)), spare)
        leading *= bool(columns[0].role)
        if not all(_labels(body, i) for i in range(leading + len(columns), width)):
            doubt = f"the header names {len(columns)} columns, and the rows have {width}"
        columns = [Column()] * leading + columns + [Column()] * (spare - leading)
    for i, column in enumerate(columns):
        counted = [row.cells[i : i + 1] == (str(n),) for n, row in enumerate(body, 1)]
        if column.role in COLUMNS and len(body) > 2 and all(counted) and headed != width:
            doubt = f"the column taken as {column.role} counts the rows"
    if twice := _repeats(columns):
        doubt = f"two columns are headed {twice}"
    letters = [read_heading(c.heading).role for c in columns if c.role in COLUMNS]
    if letters == ["alpha", "d", "theta", "r"]:
        doubt = "with r and d, books differ on which is along x; head them a (along x) and d"
    return columns, doubt


def _repeats(columns: Sequence[Column]) -> str:
    counts = Counter(column.role for column in columns if column.role)
    return next((role for role, count in counts.items() if count > 1), "")


def _guessed_columns(body: Sequence[Row]) -> tuple[list[Column], str]:
    """The usual order that best fits the numbers, for the preview to start from."""
    width = _width(body)
    first = next((i for i in range(width - 4) if not _labels(body, i)), max(width - 4, 0))

    def fit(order: tuple[str, ...]) -> int:
        cells = [(r, c) for row in body for r, c in zip(order, row.cells[first:], strict=False)]
        angular = [r for r, c in cells if re.search(r"pi|π|°|^\D?(?:90|180|1\.57\d*|3\.14\d*)$", c)]
        turning = [r for r, c in cells if re.match("[qθ]|th", c.lower())]
        return 2 * angular.count("alpha") + angular.count("theta") + 3 * turning.count("theta")

    orders = ("theta d a alpha", "a alpha d theta", "alpha a d theta", "theta alpha a d")
    order = max(
        (tuple(o.split()) for o in (*orders, "d theta a alpha", "d a alpha theta")), key=fit
    )
    roles = [""] * first + [*order] + [""] * width
    return [Column(role=role) for role in roles[:width]], "nothing tells the order of the columns"


def _with_types(columns: list[Column], body: Sequence[Row]) -> tuple[Column, ...]:
    """A column of R and P gives the joints' types, however it is headed."""
    for i, column in enumerate(columns):
        cells = [row.cells[i] if i < len(row.cells) else "" for row in body]
        typed = all(joint_kind(cell) and not cell.isdigit() for cell in cells)
        if typed and not column.role and not any(c.role == "type" for c in columns):
            columns[i] = replace(column, role="type")
    return tuple(columns)


def _with_context(draft: Draft, lines: list[str]) -> Draft:
    """Take the parameters, units and convention that titles, comments and code give."""
    parameters: dict[str, str] = {}
    extras, prose = {}, []
    for line in lines:
        key, _, value = line.partition(" = ")
        if key.lower() in EXTRAS:
            extras[key.lower()] = value.strip()
            continue
        parameters |= {match[1]: match[2].strip() for match in _ASSIGNMENT.finditer(line)}
        if not re.match(r"(?:deg|rad|mm|cm|inch) *=", line):
            prose.append(_ASSIGNMENT.sub("", line).lower())
    text = " ".join(prose)
    named = re.findall(r"(?<!\d)(?<!\d )\b(?:[^\W\d]{3,}|[mc]m)\b|(?<=[(\[])m\b|(?<=in )m\b", text)
    units = {UNITS[word] for word in named if word in UNITS}
    if re.search(r"degrees?.of.freedom|\bgrad\b", text):
        units.discard(ANGLE_UNITS["deg"])
    lengths, angles = (units & set(family.values()) for family in (LENGTH_UNITS, ANGLE_UNITS))
    previous = any(column.previous and column.role in ("a", "alpha") for column in draft.columns)
    modified, standard = _MODIFIED.search(text), _STANDARD.search(text)
    convention: Convention | None = None
    if previous or bool(modified) != bool(standard):
        convention = "modified" if previous or modified else "standard"
    return replace(
        draft,
        convention=convention,
        length=lengths.pop() if len(lengths) == 1 else None,
        angle=angles.pop() if len(angles) == 1 else None,
        parameters=parameters,
        extras=extras,
    )

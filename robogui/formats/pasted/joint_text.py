"""Reading joint vectors from pasted text."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from robogui.arrays import Array
from robogui.errors import InputError
from robogui.formats.pasted.number_table import NumberTable, read_column, table_from_text
from robogui.formats.pasted.number_units import Numbers, Reading
from robogui.model.robot import Robot
from robogui.model.units import Units

_NUMBERED = re.compile(r"(?:q|j|joint|a|axis|θ|theta|th|t|d)(\d{1,2})")


@dataclass(frozen=True, eq=False)
class PastedJoints:
    q: Array  # (N, dof)
    note: str  # what was assumed


def read_joint_vectors(
    text: str, robot: Robot, units: Units, answers: Collection[str] = ()
) -> PastedJoints:
    """One vector a row, or a column where only that fits. Raises `Doubt` over absurd units."""
    table = table_from_text(text, joint_names(robot))
    reading = Reading(units, table.stated, answers, robot.reach)
    columns = joint_columns(table, robot)
    numbers = table.numbers(columns) if columns else _vectors(table.numbers(), robot)
    return PastedJoints(read_joints(numbers, robot, reading), reading.note)


def joint_names(robot: Robot) -> re.Pattern[str]:
    """What a column of one of this arm's joints may be called."""
    own = (re.escape(name) for joint in robot.joints if (name := read_column(joint.name).name))
    return re.compile("|".join([_NUMBERED.pattern, *own]))


def joint_columns(table: NumberTable, robot: Robot) -> list[int]:
    """The column of each joint, by its own name or its number; none if no heading is a joint's."""
    names = [column.name for column in table.header]
    own = [read_column(joint.name).name for joint in robot.joints]
    numbers = [int(m[1]) if (m := _NUMBERED.fullmatch(name)) else None for name in names]
    found = sorted({number for number in numbers if number is not None})
    if len(set(own)) == robot.dof and set(own) <= set(names) and len(found) <= robot.dof:
        return [names.index(name) for name in own]
    if not found:
        if lacking := set(own) & set(names) and set(own) - set(names):
            raise InputError(f"there is no column for {robot.joints[own.index(min(lacking))].name}")
        return []
    if found not in (list(range(robot.dof)), list(range(1, robot.dof + 1))):
        raise InputError(
            f"the headings name joints {', '.join(map(str, found))}, "
            f"and {robot.name} has joints 1 to {robot.dof}"
        )
    return [numbers.index(number) for number in found]


def read_joints(numbers: Numbers, robot: Robot, reading: Reading) -> Array:
    """(N, dof) in SI."""
    q = np.zeros((len(numbers), robot.dof))
    slides, turns = (np.flatnonzero(kind).tolist() for kind in (robot.prismatic, ~robot.prismatic))
    q[:, turns] = reading.angles([[row[i] for i in turns] for row in numbers])
    q[:, slides] = reading.lengths([[row[i] for i in slides] for row in numbers], positions=False)
    return q


def without_count(rows: Numbers) -> Numbers:
    """The rows without a first column that only counts them."""
    first = [row[0].value for row in rows]
    counts = first in (list(range(len(rows))), list(range(1, len(rows) + 1)))
    return [row[1:] for row in rows] if counts and len(rows) > 1 else rows


def _vectors(rows: Numbers, robot: Robot) -> Numbers:
    widths = {len(row) for row in rows}
    if widths == {robot.dof + 1}:
        rows = without_count(rows)
    elif sum(map(len, rows)) == robot.dof:
        rows = [[number for row in rows for number in row]]
    elif len(rows) == robot.dof and len(widths) == 1 and max(widths) < robot.dof - 1:
        rows = list(zip(*rows, strict=True))
    for row in rows:
        if len(row) != robot.dof:
            raise InputError(
                f"line {row[0].line} has {len(row)} value{'s' * (len(row) > 1)}, "
                f"and {robot.name} has {robot.dof} joint{'s' * (robot.dof > 1)}"
            )
    return rows

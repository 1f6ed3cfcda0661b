"""Reading a robot file: a DH table in TOML, with limits, inertias and drives."""

import math
from dataclasses import replace
from pathlib import Path

from robogui.arrays import frozen
from robogui.formats.toml_table import Table
from robogui.model.dh import COLUMNS, DHRow, DHTable
from robogui.model.expression import RESERVED_NAMES
from robogui.model.parts import Drive, Inertia, Joint
from robogui.model.robot import GRAVITY, MAX_JOINTS, Robot
from robogui.model.units import PLAIN, Units

_KEYS = (
    *("format", "name", "description", "sources", "notes", "convention", "length_unit"),
    *("angle_unit", "home", "gravity", "pedestal", "parameters", "joints", "base", "tool"),
    "payload",
)
_BODY_KEYS = ("mass", "com", "inertia")
_JOINT_KEYS = (
    *("name", "type", *COLUMNS, "direction", "limits", "max_speed", "max_acceleration"),
    *("max_effort", *_BODY_KEYS, "motor_inertia", "gear_ratio", "viscous", "coulomb"),
)


def robot_from_table(table: Table) -> Robot:
    table.check_format()
    table.allow(_KEYS)
    units = table.units()
    parameters = _parameters(table.table("parameters"))
    table = replace(table, parameters=parameters)
    entries = table.tables("joints", "joint")
    if not 1 <= len(entries) <= MAX_JOINTS:
        table.fail("joints", f"an arm has 1 to {MAX_JOINTS} [[joints]] tables, not {len(entries)}")
    rows = tuple(_row(entry, units) for entry in entries)
    standard = table.choice("convention", ("standard", "modified"), "standard") == "standard"
    dh = DHTable("standard" if standard else "modified", rows, units, parameters)
    payload = table.table("payload")
    payload.allow(_BODY_KEYS)
    joint_units = [units.joint(row.prismatic) for row in rows]
    return Robot(
        name=table.text("name", Path(table.file).stem),
        joints=tuple(
            _joint(entry, f"J{i + 1}", row.prismatic, units)
            for i, (entry, row) in enumerate(zip(entries, rows, strict=True))
        ),
        links=dh.links([read_body(entry, units) for entry in entries]),
        T_world_base=table.frame("base", units),
        T_flange_tool=table.frame("tool", units),
        gravity=table.numbers("gravity", [PLAIN] * 3, tuple(GRAVITY)),
        payload=read_body(payload, units),
        home_pose=table.numbers("home", joint_units) if "home" in table else None,
        pedestal=table.not_negative("pedestal", units.length) if "pedestal" in table else None,
        dh=dh,
        units=units,
        description=table.text("description", ""),
        sources=table.texts("sources"),
        notes=table.texts("notes"),
    )


def read_body(table: Table, units: Units) -> Inertia | None:
    """The body that `mass`, `com` and `inertia` describe, if any."""
    if not any(key in table for key in _BODY_KEYS):
        return None
    table.get("mass")
    xx, yy, zz, xy, xz, yz = table.numbers("inertia", [PLAIN] * 6, (0,) * 6)
    return Inertia(
        table.not_negative("mass"),
        table.numbers("com", [units.length] * 3, (0, 0, 0)),
        frozen([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]),
    )


def _parameters(table: Table) -> dict[str, float]:
    values: dict[str, float] = {}
    for name in table.data:
        if not name.isidentifier() or name.lower() in RESERVED_NAMES:
            table.fail(name, "a parameter is named with letters, digits and _, and not pi or sqrt")
        values[name] = replace(table, parameters=values).number(name)
    return values


def _row(entry: Table, units: Units) -> DHRow:
    entry.allow(_JOINT_KEYS)
    direction = entry.number("direction", default=1)
    if direction not in (1, -1):
        entry.fail("direction", "must be 1 or -1")
    return DHRow(
        entry.expression("theta", units.angle),
        entry.expression("d", units.length),
        entry.expression("a", units.length),
        entry.expression("alpha", units.angle),
        entry.choice("type", ("revolute", "prismatic"), "revolute") == "prismatic",
        int(direction),
    )


def _joint(entry: Table, name: str, prismatic: bool, units: Units) -> Joint:
    unit = units.joint(prismatic)
    low, high = entry.numbers("limits", [unit] * 2) if "limits" in entry else (-math.inf, math.inf)
    if low > high:
        entry.fail("limits", "the limits are reversed: the lower one comes first")
    gear_ratio = entry.number("gear_ratio", default=1)
    if gear_ratio == 0:
        entry.fail("gear_ratio", "must not be zero")
    rising, falling = entry.numbers("coulomb", [PLAIN] * 2, (0, 0))
    return Joint(
        entry.text("name", name),
        prismatic,
        (float(low), float(high)),
        entry.positive("max_speed", unit),
        entry.positive("max_acceleration", unit),
        entry.positive("max_effort"),
        Drive(
            entry.not_negative("motor_inertia"),
            gear_ratio,
            entry.not_negative("viscous"),
            (float(rising), float(falling)),
        ),
    )

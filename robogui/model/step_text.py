"""Steps and schemes in a few words, for lists and reports."""

from collections.abc import Iterable

from robogui.model.program import Method, Move, Scheme, Step, speed_unit
from robogui.model.robot import Robot
from robogui.model.units import Unit, Units

MOVE_TITLES: dict[Move, str] = {
    "joint": "Joint move",
    "line": "Line",
    "arc": "Arc",
    "circle": "Circle",
    "spline": "Spline",
    "wait": "Wait",
    "draw": "Drawing",
}
METHOD_TITLES: dict[Method, str] = {
    "exact": "Exact IK",
    "rate": "Resolved rate",
    "joint": "Joint space",
}


def _short_number(si: float, unit: Unit) -> str:
    """To the unit's usual places, without trailing zeros."""
    text = unit.number(si)
    return text.rstrip("0").rstrip(".") if "." in text else text


def point_text(xyz: Iterable[float], unit: Unit) -> str:
    return f"({', '.join(_short_number(value, unit) for value in xyz)}) {unit.symbol}"


def joints_text(q: Iterable[float], robot: Robot, units: Units) -> str:
    pairs = zip(q, robot.joint_units(units), strict=True)
    return f"({', '.join(_short_number(value, unit) + unit.suffix for value, unit in pairs)})"


def target_text(step: Step, robot: Robot, units: Units) -> str:
    """Where the step goes."""
    if step.drawing:
        return step.drawing.summary
    if step.q is not None:
        fits = len(step.q) == robot.dof
        return f"to {joints_text(step.q, robot, units)}" if fits else f"to {len(step.q)} values"
    if step.points:
        return f"through {len(step.points)} point{'s' * (len(step.points) > 1)}"
    if step.xyz is None:
        return ""
    text = f"{'through' if step.move == 'circle' else 'to'} {point_text(step.xyz, units.length)}"
    return f"{text}, {step.branch}" if step.branch else text


def timing_text(step: Step, robot: Robot, units: Units) -> str:
    """How the step is timed, and what else is special about it."""
    speed = step.drawing.speed if step.drawing else step.speed
    unit = speed_unit(step.move, robot, units)
    if step.duration:
        timing = f"{step.duration:g} s"
    else:
        timing = f"{unit.from_si(speed):.4g}{unit.suffix}" if speed else "fastest"
    extras = {"via": not step.stop, "pen": step.pen, "wrench": any(step.wrench or ())}
    return ", ".join([timing, *(name for name, applies in extras.items() if applies)])


def scheme_text(scheme: Scheme) -> str:
    if scheme.method == "joint":
        return f"joint space, {scheme.via_points} via point{'s' * (scheme.via_points != 1)} a step"
    if scheme.method == "rate":
        inverse = f"damping {scheme.damping:g}" if scheme.damping else "pseudo-inverse"
        loop = f"feedback {scheme.feedback:g}/s" if scheme.feedback else "open loop"
        return f"resolved rate, {inverse}, {loop}, steps of {scheme.step:g} s"
    return "exact inverse kinematics"

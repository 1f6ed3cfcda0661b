"""What is asked for and what comes back, as plain data that can cross between processes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from robogui.symbolic.formula import Formula
from robogui.symbolic.tree import Expr

TOPICS = {
    "links": "Link transforms",
    "fk": "Forward kinematics",
    "jacobian": "Jacobian",
    "determinant": "Singularities",
    "ik": "Inverse kinematics",
    "dynamics": "Dynamics",
}

Progress = Callable[[float, str], None]


@dataclass(frozen=True)
class Request:
    topic: str
    numbers: bool = False  # lengths and constant angles as numbers, not symbols
    between: tuple[int, int] | None = None  # links: i and j of the product ⁱTⱼ
    frame: int | None = None  # jacobian: the link frame whose axes it is in; None for the world
    links: int | None = None  # dynamics: of the first so many links; None for all
    # dynamics: symbols for the parameters that are not zero, symbols for all of them, or numbers
    masses: Literal["symbols", "all", "numbers"] = "symbols"
    point_masses: bool = False


@dataclass(frozen=True, eq=False)
class Step:
    title: str
    prose: str  # plain text
    formulas: tuple[Formula, ...] = ()
    link: int | None = None  # the link, from 0, whose four elementary steps these are
    singular: tuple[Expr, ...] = ()  # the arm is singular where all of these are zero


@dataclass(frozen=True, eq=False)
class Function:
    """A result as a function of the inputs that it rests on, ready to be written as code."""

    name: str
    summary: str
    arguments: tuple[str, ...]
    result: Expr
    # For inverse kinematics: the pose that a candidate's joints give, as a function of `q`.
    forward: "Function | None" = None
    turning: tuple[bool, ...] = ()  # and which of its joints are angles
    position_only: bool = False  # and whether a point will do for a target


@dataclass(frozen=True, eq=False)
class Derivation:
    title: str
    steps: tuple[Step, ...]
    functions: tuple[Function, ...]
    check: str  # how well it agreed with the numerical model
    caveat: str = ""
    joints: tuple[Expr, ...] = ()  # the symbols q₁ … qₙ

"""What is asked for and what comes back, as plain data that can cross between processes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from robogui.arrays import Array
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


def default_product(links: int) -> tuple[int, int]:
    """The frames of the product that is shown unless another is asked for."""
    return 0, min(links, 3)


@dataclass(frozen=True, eq=False)
class Step:
    title: str
    prose: str  # plain text
    formulas: tuple[Formula, ...] = ()
    motions: tuple[tuple[str, Expr], ...] = ()  # a link's four steps: Rz, Tz, Tx or Rx, and how far
    singular: tuple[Expr, ...] = ()  # the arm is singular where all of these are zero


@dataclass(frozen=True, eq=False)
class Trial:
    """How inverse kinematics tells which of its candidates reach the target."""

    forward: "Function"  # the pose that a candidate gives, as a function of `q`
    turning: tuple[bool, ...]  # which joints are angles
    position_only: bool  # whether a point will do for a target
    reach: float
    tolerance: float  # radians, and lengths over the reach


@dataclass(frozen=True, eq=False)
class Function:
    """A result as a function of the inputs that it rests on, ready to be written as code."""

    name: str
    summary: str
    arguments: tuple[str, ...]
    result: Expr
    vector: bool = False  # whether a column is returned as a flat array
    trial: Trial | None = None  # for inverse kinematics


@dataclass(frozen=True, eq=False)
class Derivation:
    title: str
    steps: tuple[Step, ...]
    functions: tuple[Function, ...]
    check: str  # how well it agreed with the numerical model
    caveat: str = ""
    T_world_base: Array | None = None  # frame 0 of the table, which a URDF arm may not have itself

    @property
    def expressions(self) -> list[Expr]:
        formulas = [formula for step in self.steps for formula in step.formulas]
        functions = [*self.functions, *(f.trial.forward for f in self.functions if f.trial)]
        sides = [side for formula in formulas for side in (formula.left, formula.right)]
        return [*sides, *(function.result for function in functions)]

"""The steps of a program, and the scheme that turns its paths into joint motion.

Everything is in SI units and radians, and every point and orientation is in the world.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from robogui.errors import InputError
from robogui.model.drawing import Drawing
from robogui.model.robot import Robot
from robogui.model.units import Unit, Units

MAX_STEPS = 20_000
MAX_POINTS = 20_000  # of one spline
MAX_VIA_POINTS = 1000  # of one step under the joint-space scheme
MAX_DURATION = 7200.0  # seconds, of a whole program
MIN_DURATION = 0.001  # of a step that has a duration, and of a resolved-rate step

Vector: TypeAlias = tuple[float, ...]
Move: TypeAlias = Literal["joint", "line", "arc", "circle", "spline", "wait", "draw"]
Profile: TypeAlias = Literal["quintic", "cubic", "trapezoidal", "jerk-limited"]
Method: TypeAlias = Literal["exact", "rate", "joint"]

MOVES: tuple[Move, ...] = ("joint", "line", "arc", "circle", "spline", "wait", "draw")
PATH_MOVES: tuple[Move, ...] = ("line", "arc", "circle", "spline")
PROFILES: tuple[Profile, ...] = ("jerk-limited", "quintic", "cubic", "trapezoidal")
METHODS: tuple[Method, ...] = ("exact", "rate", "joint")


def vector(values: ArrayLike) -> Vector:
    """`values` as a step holds them, so that steps compare and hash by value."""
    return tuple(np.asarray(values, dtype=float).tolist())


@dataclass(frozen=True)
class Step:
    """One line of a program. It starts where the step before it ends.

    joint   to `q`; or to `xyz` (and `rpy`) on `branch`, the nearest one if that is empty
    line    to `xyz`
    arc     through `via` to `xyz`
    circle  through `via` and `xyz`, and on to where it began
    spline  through `points`, ending at the last
    wait    for `duration`
    draw    the steps that `drawing` stands for
    """

    move: Move
    name: str = ""
    q: Vector | None = None
    xyz: Vector | None = None
    rpy: Vector | None = None  # the tool at the end; None keeps its orientation
    via: Vector | None = None
    points: tuple[Vector, ...] = ()
    branch: str = ""
    # With neither a duration nor a speed, the step is as fast as the limits allow.
    duration: float | None = None
    speed: float | None = None  # the tool's top speed; in a joint move, the fastest joint's
    profile: Profile = "jerk-limited"
    stop: bool = True  # False: the end is a via point, passed on the way into the next step
    blend: float | None = None  # how far from a via point the path may round its corner
    wrench: Vector | None = None  # the force and moment that the tool exerts throughout
    wrench_frame: Literal["world", "tool"] = "world"
    pen: bool = False  # whether the tool leaves ink
    drawing: Drawing | None = None


@dataclass(frozen=True)
class Scheme:
    """How the joints are found along lines, arcs, circles and splines.

    exact  inverse kinematics at every sample
    rate   resolved-rate motion: q̇ = J⁺(v + feedback · error), integrated in steps of `step`
    joint  inverse kinematics at `via_points` points a step, and a spline of the joints between
    """

    method: Method = "exact"
    damping: float = 0.0  # λ of damped least squares; zero is the pseudo-inverse
    feedback: float = 0.0  # gain on the pose error, in 1/s; zero is open loop
    step: float = 0.01  # seconds
    via_points: int = 4  # between a step's two ends

    def __post_init__(self) -> None:
        if self.feedback * self.step >= 2:
            raise InputError(
                f"a feedback gain of {self.feedback:g}/s is unstable with steps of "
                f"{self.step:g} s; keep it under {2 / self.step:g}/s"
            )


def fields_of(move: Move) -> tuple[str, ...]:
    """The fields of a `Step` that this move has a use for."""
    moving = ("rpy", "duration", "speed", "profile", "stop", "blend", "pen")
    own = {
        "joint": ("q", "xyz", "branch", *moving),
        "line": ("xyz", *moving),
        "arc": ("via", "xyz", *moving),
        "circle": ("via", "xyz", *moving),
        "spline": ("points", *moving),
        "wait": ("duration", "pen"),
        "draw": ("profile",),
    }
    return (*own[move], "name", "wrench", "wrench_frame")


def speed_unit(move: Move, robot: Robot, units: Units) -> Unit:
    """A joint move's speed is that of its turning joints, unless the arm has only slides."""
    return units.joint(move != "joint" or bool(robot.prismatic.all())).per_second

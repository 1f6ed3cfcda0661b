"""The program steps that a drawing stands for."""

import functools

import numpy as np

from robogui.arrays import Array
from robogui.model.drawing import Drawing
from robogui.model.program import Step, vector
from robogui.motion.drawing.page import in_world, page_traces

_GENTLE = np.radians(32)  # the pen runs on through a smaller turn, and stops at a larger one
_BLEND = 0.01  # of the drawing's size: how far from such a turn it may start to round it
_TRAVEL = 2.0  # times the drawing speed, with the pen up
_APPROACH = 0.5  # of the joints' speed limits


@functools.lru_cache(maxsize=16)
def drawing_steps(drawing: Drawing) -> tuple[Step, ...]:
    """A joint move to above the page, then for each run of strokes: over, down, draw, up."""
    steps: list[Step] = []
    travel = _TRAVEL * drawing.speed

    def at(point: Array, height: float) -> tuple[float, ...]:
        return vector(in_world(drawing, point[None], height)[0])

    for trace in page_traces(drawing):
        first, last = trace[0][0], trace[-1][-1]
        above = at(first, drawing.lift)
        if steps:
            steps.append(Step("line", xyz=above, speed=travel))
        else:
            pen, branch = drawing.pen_rpy, drawing.branch
            steps.append(Step("joint", xyz=above, rpy=pen, branch=branch, speed=_APPROACH))
        if drawing.lift:
            steps.append(Step("line", xyz=at(first, 0), speed=drawing.speed))
        for stroke, after in zip(trace, [*trace[1:], None], strict=True):
            steps.append(_stroke_step(drawing, stroke, after))
        if drawing.lift:
            steps.append(Step("line", xyz=at(last, drawing.lift), speed=travel))
    return tuple(steps)


def _stroke_step(drawing: Drawing, stroke: Array, after: Array | None) -> Step:
    points = tuple(map(vector, in_world(drawing, stroke[1:])))
    stop = after is None or _turn(stroke[-1] - stroke[-2], after[1] - after[0]) > _GENTLE
    straight = len(points) == 1
    return Step(
        "line" if straight else "spline",
        xyz=points[0] if straight else None,
        points=() if straight else points,
        speed=drawing.speed,
        stop=stop,
        blend=None if stop else _BLEND * drawing.size,
        pen=True,
    )


def _turn(before: Array, after: Array) -> float:
    return abs(float(np.angle(complex(*after) * complex(*before).conjugate())))

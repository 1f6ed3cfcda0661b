"""What the 3D view shows: the arm, the target and its branches, and the features' overlays."""

from collections import deque
from collections.abc import Callable, Iterable
from typing import Literal

import numpy as np

from robogui.arrays import Array
from robogui.kinematics.forward import forward_kinematics
from robogui.scene.arm import arm_scene, ghosts, marker_size
from robogui.scene.builders import triad
from robogui.scene.camera import Ray
from robogui.scene.items import Item, Line, Scene
from robogui.workbench.signal import Signal
from robogui.workbench.workbench import Workbench

Option = Literal["frames", "axes", "trail"]
Provider = Callable[[], Iterable[Item]]

TRAIL_POINTS = 2000
_TRAIL_STEP = 0.004  # of the arm's reach, between two points of the trail


class Stage:
    def __init__(self, workbench: Workbench) -> None:
        self.changed = Signal()  # the scene is out of date
        self.options_changed = Signal()
        self.options: set[Option] = set()
        self._workbench = workbench
        self._providers: dict[object, Provider] = {}
        self._clicks: dict[object, Callable[[Ray], bool]] = {}
        self._trail: deque[Array] = deque(maxlen=TRAIL_POINTS)
        self._was_moving = False
        workbench.robot_changed.connect(self.clear_trail)
        workbench.moved.connect(self._extend_trail)
        for signal in (workbench.shown_changed, workbench.moved, workbench.units_changed):
            signal.connect(self.redraw)

    def redraw(self) -> None:
        self.changed.emit()

    def show(self, option: Option, shown: bool) -> None:
        if shown != (option in self.options):
            self.options ^= {option}
            if option == "trail":
                self.clear_trail()
                self._extend_trail()
            self.options_changed.emit()
            self.redraw()

    def set_overlay(
        self, key: object, provider: Provider | None, click: Callable[[Ray], bool] | None = None
    ) -> None:
        """Have `provider` add its items to every frame, or with None no longer.

        `click` is offered the line of sight of each click, and returns whether it took it.
        """
        self._providers.pop(key, None)
        self._clicks.pop(key, None)
        if provider:
            self._providers[key] = provider
            if click:
                self._clicks[key] = click
        self.redraw()

    def click(self, ray: Ray) -> bool:
        """Offer a click to the overlays, the newest first."""
        return any(click(ray) for click in reversed(list(self._clicks.values())))

    @property
    def caption(self) -> str:
        """What to say over a picture of the solid arm; empty if that is the machine."""
        bench = self._workbench
        if bench.preview is None:
            return ""
        return f"Preview: {bench.preview_label}" if bench.preview_label else "Preview"

    def scene(self) -> Scene:
        bench = self._workbench
        robot, q = bench.robot, bench.shown_q
        items: list[Item] = []
        if bench.preview is not None:
            items += ghosts(robot, bench.q, "muted", 0.2, beside=q)
        if self._trail:
            points = np.array([*self._trail, self._tool_point()])
            items.append(Line(points, "accent", 1.8))
        for provider in tuple(self._providers.values()):
            items += provider()
        frames, axes = "frames" in self.options, "axes" in self.options
        if not frames:
            items += triad(forward_kinematics(robot, q), marker_size(robot))
        return arm_scene(
            robot, q, items, frames=frames, axes=axes, units=bench.units, caption=self.caption
        )

    def clear_trail(self) -> None:
        self._trail.clear()
        self.redraw()

    def _tool_point(self) -> Array:
        return forward_kinematics(self._workbench.robot, self._workbench.q)[:3, 3]

    def _extend_trail(self) -> None:
        moving = self._workbench.motion is not None
        jumped, self._was_moving = not (moving or self._was_moving), moving
        if "trail" not in self.options:
            return
        point, step = self._tool_point(), _TRAIL_STEP * self._workbench.robot.reach
        if self._trail and np.linalg.norm(point - self._trail[-1]) < step:
            return
        if self._trail and jumped:
            self._trail.append(np.full(3, np.nan))
        self._trail.append(point)

"""The centre of the application: the open project, the machine, and the preview."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from robogui.arrays import Array, as_vectors, frozen
from robogui.kinematics.forward import forward_kinematics
from robogui.kinematics.opening import opening_pose
from robogui.model.project import Project
from robogui.model.robot import Robot
from robogui.model.units import Unit, Units
from robogui.motion.state import JointState, Motion
from robogui.motion.tracking import PointMove, Tracking
from robogui.workbench.history import History
from robogui.workbench.jobs import Jobs
from robogui.workbench.signal import Signal
from robogui.workbench.undo import UndoStack

Level = Literal["info", "warning", "error"]
_Part = TypeVar("_Part")
_PAUSE = 0.25  # seconds of rest that the history shows between two motions


class Workbench:
    """Widgets call its methods; it announces what changed; views redraw from it.

    A feature keeps its own state in a class of its own, reached through `part`.
    """

    def __init__(self, project: Project) -> None:
        self.opened = Signal()  # another document replaced the old one
        self.project_changed = Signal()
        self.robot_changed = Signal()
        self.moved = Signal()  # the machine's state, and so the history
        self.shown_changed = Signal()  # the arm that is drawn solid
        self.preview_changed = Signal()
        self.motion_changed = Signal()  # a motion began or ended
        self.units_changed = Signal()
        self.settings_changed = Signal()  # the speed override, lifted limits or the wrench
        self.said = Signal()  # (text, level)
        self.closed = Signal()  # the application ends: parts let go of processes and files

        self.jobs = Jobs(lambda error: self.say(str(error), "error"))
        self.edits = UndoStack(_with_start(project))
        self.speed = 1.0
        self.limits_lifted = False
        self.chosen_length: Unit | None = None  # None: as in the robot's file
        self.chosen_angle: Unit = Units().angle
        self.motion: Motion | None = None
        self.preview: Array | None = None
        self.preview_label = ""
        self.given_wrench = frozen(np.zeros(6))
        self.wrench_frame = "world"
        self.contact = np.zeros(
            6
        )  # what a simulated step has the tool exert besides, in world axes
        self.state = JointState.at_rest(self._start)
        self._parts: dict[Any, Any] = {}
        self._restart_history()

    def part(self, kind: Callable[["Workbench"], _Part]) -> _Part:
        """The one instance of a feature's state, made on first use."""
        if kind not in self._parts:
            self._parts[kind] = kind(self)
        part: _Part = self._parts[kind]
        return part

    def say(self, text: str, level: Level = "info") -> None:
        self.said.emit(text, level)

    def close(self) -> None:
        self.motion = None
        self.jobs.close()
        self.closed.emit()

    # The document

    @property
    def project(self) -> Project:
        return self.edits.present

    @property
    def robot(self) -> Robot:
        return self.project.robot

    def open(self, project: Project) -> None:
        """Begin a new document, with the machine at its start."""
        self.edits = UndoStack(_with_start(project))
        self.given_wrench = frozen(np.zeros(6))
        self._take_robot(self._start)
        self.settings_changed.emit()
        self.project_changed.emit()
        self.opened.emit()

    def edit(self, project: Project, label: str, merge: object = None) -> None:
        """Make an undoable change. Quick edits with the same `merge` key are undone together."""
        self._change(lambda: self.edits.push(project, label, merge))

    def edit_robot(self, robot: Robot, label: str, merge: object = None) -> None:
        start = self.project.start if robot.pattern == self.robot.pattern else None
        self.edit(replace(self.project, robot=robot, start=start), label, merge)

    def undo(self) -> None:
        self._change(self.edits.undo)

    def redo(self) -> None:
        self._change(self.edits.redo)

    def _change(self, apply: Callable[[], None]) -> None:
        before = self.robot
        apply()
        if self.robot is not before:
            self._take_robot(
                self._allowed(self.q if self.robot.pattern == before.pattern else None)
            )
        self.project_changed.emit()

    @property
    def _start(self) -> Array:
        return self.project.q_start

    def _take_robot(self, q: Array) -> None:
        self.motion, self.preview, self.preview_label = None, None, ""
        self.state = JointState.at_rest(q)
        self._restart_history()
        self.jobs.cancel_for_robot()
        for signal in (self.robot_changed, self.units_changed, self.motion_changed):
            signal.emit()
        for signal in (self.preview_changed, self.moved, self.shown_changed):
            signal.emit()

    # The machine

    @property
    def q(self) -> Array:
        return self.state.q

    @property
    def goal(self) -> Array:
        """Where the sliders stand: ahead of the machine while it follows them."""
        return self.motion.goal if isinstance(self.motion, Tracking) else self.q

    @property
    def limits(self) -> Array:
        """(dof, 2): the limits in force."""
        if self.limits_lifted:
            return np.tile([-np.inf, np.inf], (self.robot.dof, 1))
        return self.robot.limits

    @property
    def spans(self) -> Array:
        """(dof, 2): what the sliders cover. Lifting the limits widens it."""
        ranges = self.robot.ranges
        if not self.limits_lifted:
            return ranges
        half = np.where(self.robot.prismatic, np.abs(ranges).max(axis=1) * 1.5, np.pi)
        half = np.where(np.abs(ranges).max(axis=1) >= half, 2 * half, half)
        return np.c_[np.minimum(ranges[:, 0], -half), np.maximum(ranges[:, 1], half)]

    def drive(self, motion: Motion) -> None:
        """Let `motion` move the machine from now on. This ends a preview."""
        if self.motion is None:
            self._record(_PAUSE)
        self.motion = motion
        self.set_preview(None)
        self.motion_changed.emit()

    def tick(self, dt: float) -> None:
        """Let `dt` seconds pass."""
        if (motion := self.motion) is None:
            return
        # A motion that fails is dropped, or it would fail again on every frame.
        try:
            state = motion.advance(dt)
        except Exception:
            self.place(self.q)
            raise
        if self.motion is not motion:
            return
        if motion.finished:
            self.motion, state = None, JointState.at_rest(state.q)
        self._set_state(state, dt)
        if self.motion is None:
            self.motion_changed.emit()

    def track(self, q: ArrayLike) -> None:
        """Follow `q` through the smoothing filter, as for a dragged slider."""
        if isinstance(self.motion, Tracking):
            self.motion.goal = self._allowed(q)
            self.set_preview(None)
        else:
            self.drive(Tracking(self.state, self._allowed(q)))

    def track_joint(self, joint: int, value: float) -> None:
        q = self.goal.copy()
        q[joint] = value
        self.track(q)

    def move_to(self, q: ArrayLike) -> None:
        """Drive to `q` in time, within the speed and acceleration limits."""
        self.drive(PointMove(self.robot, self.state, self._allowed(q), self.speed))

    def move_joint(self, joint: int, value: float) -> None:
        """Drive one joint to `value`; the others go on to where a move was taking them."""
        q = (self.motion.goal if isinstance(self.motion, PointMove) else self.goal).copy()
        q[joint] = value
        self.move_to(q)

    def move_home(self) -> None:
        self.move_to(opening_pose(self.robot))

    def move_to_zero(self) -> None:
        self.move_to(np.zeros(self.robot.dof))

    def place(self, q: ArrayLike) -> None:
        """Put the machine at `q` at once, at rest, whatever its limits."""
        was_moving, self.motion = self.motion is not None, None
        self.set_preview(None)
        self._record(_PAUSE / 10)
        self._set_state(JointState.at_rest(frozen(self.robot.joint_values(q))), 1e-6)
        if was_moving:
            self.motion_changed.emit()

    def stop(self) -> None:
        """Bring the machine to rest, and end a preview."""
        if self.motion:
            self.motion.stop()
        self.set_preview(None)

    def _allowed(self, q: ArrayLike | None) -> Array:
        values = self._start if q is None else self.robot.joint_values(q)
        return frozen(np.clip(values, *self.limits.T))

    def _set_state(self, state: JointState, dt: float) -> None:
        self.state = state
        self._record(dt)
        self.moved.emit()
        if self.preview is None:
            self.shown_changed.emit()

    # The history

    def clear_history(self) -> None:
        self._restart_history()
        self.moved.emit()

    def _restart_history(self) -> None:
        self.history = History(self.robot.dof)
        self._record(0.0)

    def _record(self, dt: float) -> None:
        self.history.record(self.robot, dt, self.state, self.wrench_at(self.q) + self.contact)

    # The preview

    @property
    def shown_q(self) -> Array:
        """The joints that are drawn solid: the preview's, else the machine's."""
        return self.q if self.preview is None else self.preview

    def set_preview(self, q: ArrayLike | None, label: str = "") -> None:
        if q is None and self.preview is None:
            return
        self.preview = None if q is None else frozen(self.robot.joint_values(q))
        self.preview_label = label
        self.preview_changed.emit()
        self.shown_changed.emit()

    # Settings

    @property
    def units(self) -> Units:
        return Units(self.chosen_length or self.robot.units.length, self.chosen_angle)

    def set_units(self, length: Unit | None, angle: Unit) -> None:
        self.chosen_length, self.chosen_angle = length, angle
        self.units_changed.emit()

    def set_speed(self, speed: float) -> None:
        self.speed = min(max(speed, 0.01), 1.0)
        self.settings_changed.emit()

    def lift_limits(self, lifted: bool) -> None:
        """Let the joints pass their limits. Putting the limits back brings the machine inside."""
        self.limits_lifted = lifted
        if not lifted and self.robot.outside_limits(np.array([self.q, self.goal])).any():
            self.move_to(self.goal)
        self.settings_changed.emit()

    def set_wrench(self, wrench: ArrayLike, frame: str = "world") -> None:
        """The force and moment that the tool exerts, in "world" or "tool" axes."""
        self.given_wrench, self.wrench_frame = frozen(as_vectors(wrench, 6, "the wrench")), frame
        if self.motion is None:
            self._record(1e-6)
            self._set_state(self.state, _PAUSE)
        self.settings_changed.emit()

    @property
    def wrench(self) -> Array:
        """The wrench of the arm that is drawn solid, in world axes."""
        return self.wrench_at(self.shown_q)

    def wrench_at(self, q: Array) -> Array:
        if self.wrench_frame == "world" or not self.given_wrench.any():
            return self.given_wrench
        R_world_tool = forward_kinematics(self.robot, q)[:3, :3]
        return (self.given_wrench.reshape(2, 3) @ R_world_tool.T).ravel()


def _with_start(project: Project) -> Project:
    """An arm with no home would start at zero, which is often singular. A program keeps that."""
    if project.start is None and not project.program and project.robot.home_pose is None:
        return replace(project, start=opening_pose(project.robot))
    return project

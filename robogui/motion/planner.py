"""Planning a project's program, and finding the branch on which a failing step would work."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from robogui.arrays import Array
from robogui.errors import InputError
from robogui.ik import branch_label, follow, inverse_kinematics
from robogui.kinematics.conditioning import NEAR, singularity_distance
from robogui.kinematics.forward import forward_kinematics
from robogui.model.estimates import inertia_caveat, speed_caveat
from robogui.model.program import PATH_MOVES, Step
from robogui.model.project import Project
from robogui.model.robot import Robot
from robogui.model.step_text import joints_text
from robogui.model.units import DEGREE, Units
from robogui.motion.drawing import drawing_steps
from robogui.motion.excess import excesses
from robogui.motion.paths import tool_path
from robogui.motion.plan import Plan, Problem, Remedy
from robogui.motion.segments import ik_target
from robogui.motion.task import TOLERANCE, task_of
from robogui.motion.trajectory import Trajectory
from robogui.spatial.rotations import rotation_from_rpy

_Numbered = Sequence[tuple[int, Step]]
_Progress = Callable[[float], object]
_MAX_CANDIDATES = 24


def plan(project: Project, check: _Progress | None = None) -> Plan:
    """The samples of `project`'s program. `check` gets the share done, and may raise to cancel.

    A step that cannot be done raises nothing: the plan's `problems` say where and why.
    """
    progress = check or (lambda fraction: None)
    steps, bad_drawing = _expand(project.program)
    result = _plan_steps(project, steps, project.q_start, progress)
    problems = list(result.problems)
    if bad_drawing and all(problem.t is not None for problem in problems):
        problems.append(bad_drawing)
    if errors := [problem for problem in problems if not problem.warning]:
        remedied = _with_remedy(project, steps, result, errors[0], lambda _: progress(1.0))
        problems[problems.index(errors[0])] = remedied
    return replace(result, problems=tuple(problems), caveats=tuple(_caveats(project, result)))


def _expand(program: Sequence[Step]) -> tuple[_Numbered, Problem | None]:
    """The steps with each drawing replaced by its own, up to a drawing that is not valid."""
    steps = []
    for index, step in enumerate(program):
        if step.drawing is None:
            steps.append((index, step))
            continue
        try:
            parts = drawing_steps(step.drawing)
        except InputError as error:
            return steps, Problem(index, "input", str(error))
        for part in parts:
            wrench = step.wrench if part.pen else None
            own = replace(part, profile=step.profile, wrench=wrench, wrench_frame=step.wrench_frame)
            steps.append((index, own))
    return steps, None


def _plan_steps(project: Project, steps: _Numbered, q: Array, progress: _Progress) -> Plan:
    result = Trajectory(project.robot, q, project.scheme, progress).plan(steps)
    problems = excesses(result, project.program, project.scheme) if steps else []
    problems += result.problems
    problems.sort(key=lambda p: (p.step, p.warning, np.inf if p.t is None else p.t))
    return replace(result, problems=tuple(problems))


def _caveats(project: Project, result: Plan) -> Iterator[str]:
    robot = project.robot
    if not project.program:
        return
    yield from filter(None, (speed_caveat(robot), inertia_caveat(robot)))
    turned = result.error[:, 1].max()
    if not task_of(robot).holds_orientation and turned > TOLERANCE[1]:
        yield (
            f"With {robot.dof} joints the tool follows its paths but cannot keep its orientation: "
            f"it is off by up to {DEGREE.text(turned)}"
        )


def _with_remedy(
    project: Project, steps: _Numbered, result: Plan, problem: Problem, progress: _Progress
) -> Problem:
    """`problem`, with the nearest other posture from which its run of path steps works."""
    robot, failing = project.robot, project.program[problem.step]
    if problem.kind == "input" or failing.move in ("joint", "wait") or problem.t == 0:
        return problem
    if failing.drawing is not None:
        return _with_drawing_branch(project, steps, result, problem, progress)
    first = problem.step
    while first and project.program[first - 1].move in (*PATH_MOVES, "wait"):
        first -= 1
    run = [(index, step) for index, step in steps if first <= index <= problem.step]
    q = result.state_at(result.starts[min(first, len(result.starts) - 1)]).q
    hopeless = problem.kind == "reach" and problem.t is None
    for candidate in () if hopeless else _postures(robot, q, run[0][1]):
        if _plan_steps(project, run, candidate, progress).ok:
            label = branch_label(robot, candidate).text
            values = joints_text(candidate, robot, Units(robot.units.length))
            where = "the program starts" if first == 0 else f"step {first + 1} starts"
            message = f"{problem.message}. It works if {where} on branch {label!r}, at {values}"
            return replace(problem, message=message, remedy=Remedy(first, candidate, label))
    return problem


def _with_drawing_branch(
    project: Project, steps: _Numbered, result: Plan, problem: Problem, progress: _Progress
) -> Problem:
    """A drawing begins with a joint move of its own, so its remedy is a branch for that move."""
    robot = project.robot
    (index, approach), *rest = [(index, step) for index, step in steps if index == problem.step]
    q = result.state_at(result.starts[min(index, len(result.starts) - 1)]).q
    arrival = _plan_steps(project, [(index, replace(approach, branch=""))], q, progress)
    if problem.kind == "reach" or approach.move != "joint" or not arrival.ok or not rest:
        return problem
    tried = set()
    for candidate in [arrival.q[-1], *_postures(robot, arrival.q[-1], rest[0][1])]:
        label = branch_label(robot, candidate).text
        if label not in tried:
            tried.add(label)
            run = [(index, replace(approach, branch=label)), *rest]
            if _plan_steps(project, run, q, progress).ok:
                message = f"{problem.message}. The drawing works on branch {label!r}"
                return replace(problem, message=message, remedy=Remedy(index, candidate, label))
    return problem


def _postures(robot: Robot, q: Array, step: Step) -> list[Array]:
    """Other joints within the limits that put the tool where `q` does, the nearest first."""
    T = forward_kinematics(robot, q)
    target = ik_target(robot, T)
    solutions = inverse_kinematics(robot, target, q).solutions
    found = [turn for solution in solutions for turn in (solution.q, *solution.turns)]
    if step.move in PATH_MOVES and singularity_distance(robot, q) < NEAR:
        # Of a singular pose's many postures, those that lead on are found by coming back to it.
        R_end = T[:3, :3] if step.rpy is None else rotation_from_rpy(step.rpy)
        ahead = ik_target(robot, tool_path(step, T, R_end)(np.array(1e-4)))
        onward = inverse_kinematics(robot, ahead, q).solutions
        found += [back.q for s in onward if (back := follow(robot, target, s.q)).reached]
    scale = task_of(robot).joint_scale
    distinct = [q]
    for posture in sorted(found, key=lambda posture: np.abs((posture - q) / scale).sum()):
        new = np.abs((distinct - posture) / scale).max(axis=1).min() > 1e-3
        if new and not robot.outside_limits(posture).any():
            distinct.append(posture)
    return distinct[1 : _MAX_CANDIDATES + 1]

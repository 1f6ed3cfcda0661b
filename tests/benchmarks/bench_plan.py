"""Planning programs of 60 s and of ten times that, on one thread.

The peer makes the joint values of the first program's lines alone: no rates, torques or checks.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import tracemalloc
from dataclasses import replace

import numpy as np
import roboticstoolbox as rtb

from robogui import load_robot
from robogui.model.drawing import Drawing
from robogui.model.program import Step, vector
from robogui.model.project import Project
from robogui.motion.planner import plan
from tests.benchmarks.timing import best_times, report
from tests.programs import PUMA, joint, line, tool_point


def lap(robot, stop=True):
    """Six steps of a second each that end where they begin."""
    a = tool_point(robot)

    def at(*shift):
        return vector(a + np.array(shift))

    keys = {"duration": 1.0, "stop": stop}
    return (
        line(at(-0.1, 0.1, 0), **keys),
        Step("arc", via=at(-0.1, 0.06, -0.05), xyz=at(-0.1, 0, -0.08), **keys),
        line(at(-0.1, -0.1, -0.08), **keys),
        Step("spline", points=(at(-0.07, -0.08, -0.06), at(-0.05, -0.05, -0.06)), **keys),
        line(at(-0.02, 0, 0.05), **keys),
        joint(robot.home, **keys),
    )


def writing(robot):
    text = "The quick brown fox\njumps over a lazy dog"
    xyz = vector(tool_point(robot) - (0.1, 0, 0.1))
    return (Step("draw", drawing=Drawing(text=text, size=0.025, xyz=xyz, speed=0.08)),)


def peak_memory(project):
    tracemalloc.start()
    plan(project)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def peer_lines(result):
    """Robotics Toolbox's closed form at each pose that `result` has on a line."""
    puma = rtb.models.DH.Puma560()
    poses = puma.fkine(result.q[result.step % 2 == 0])
    return lambda: [puma.ikine_a(T, "rdn") for T in poses]


def main():
    ur5e = load_robot("ur5e")
    programs = {
        "PUMA 560, 60 steps": Project(PUMA, None, lap(PUMA) * 10),
        "PUMA 560, 60 steps with via points": Project(PUMA, None, lap(PUMA, stop=False) * 10),
        "UR5e, 60 steps": Project(ur5e, None, lap(ur5e) * 10),
        "UR5e, two lines of text": Project(ur5e, None, writing(ur5e)),
    }
    for name, project in programs.items():
        result = plan(project).require()
        work = f"Plan {result.duration:.0f} s: {name}"
        longer = replace(project, program=project.program * 10)
        short, long = best_times(lambda p=project: plan(p), lambda p=longer: plan(p), rounds=3)
        report(work, short, limit=result.duration / 60)
        report("  ten times the program", long, short, "once", ratio=12)
        once, tenfold = peak_memory(project) / 2**20, peak_memory(longer) / 2**20
        verdict = "met" if tenfold <= 12 * once else "MISSED"
        print(f"  memory {once:.1f} MB, then {tenfold:.1f} MB   target 12 times: {verdict}")
    first = programs["PUMA 560, 60 steps"]
    ours, peer = best_times(lambda: plan(first), peer_lines(plan(first)), rounds=2)
    report("Plan 60 s: PUMA 560, 60 steps", ours, peer, "Robotics Toolbox ikine_a")


if __name__ == "__main__":
    main()

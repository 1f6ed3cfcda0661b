"""Uncached derivations, beside Robotics Toolbox's forward kinematics with SymPy's simplify."""

import importlib.util
import time

from robogui import load_robot
from robogui.symbolic.derivation import Request
from robogui.symbolic.derive import derive
from tests.benchmarks.timing import report

WORK = {
    "fk, Jacobian, factored determinant": (
        2,
        [Request(t) for t in ("fk", "jacobian", "determinant")],
    ),
    "inverse kinematics": (5, [Request("ik")]),
    "three-link dynamics, all symbolic": (5, [Request("dynamics", links=3, masses="all")]),
    "six-link dynamics, all symbolic": (60, [Request("dynamics", masses="all")]),
}


def seconds(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def ours(robot, requests):
    for request in requests:
        derive(robot, request)


def toolbox():
    import roboticstoolbox
    import sympy

    puma = roboticstoolbox.models.DH.Puma560(symbolic=True)
    return seconds(lambda: sympy.simplify(sympy.Matrix(puma.fkine(sympy.symbols("q:6")).A)))


def main():
    # Each is run once, so the first also pays for importing SymPy.
    for name in ("puma560", "ur5e"):
        for title, (limit, requests) in WORK.items():
            report(f"{name}: {title}", seconds(ours, load_robot(name), requests), limit=limit)
    if importlib.util.find_spec("roboticstoolbox"):
        alone = seconds(ours, load_robot("puma560"), [Request("fk")])
        report("puma560: forward kinematics alone", alone, toolbox(), "Robotics Toolbox")


if __name__ == "__main__":
    main()

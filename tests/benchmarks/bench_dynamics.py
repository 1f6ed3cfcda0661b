"""Kinematics and dynamics of the UR5e beside Pinocchio and Robotics Toolbox, on one thread."""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import tracemalloc

import numpy as np
import pinocchio as pin
import roboticstoolbox as rtb

from robogui import forward_kinematics, jacobian, load_robot
from robogui.analysis.slices import workspace_slice
from robogui.dynamics import inverse_dynamics
from robogui.dynamics.newton_euler import axis_bodies
from tests.benchmarks.timing import best_times, report

SAMPLES = 10_000


def pinocchio_model(robot):
    """The same arm in Pinocchio, and the index of its tool frame."""
    model, parent = pin.Model(), 0
    for i, body in enumerate(axis_bodies(robot)):
        parent = model.addJoint(parent, pin.JointModelRZ(), pin.SE3(robot.fixed[i].copy()), f"j{i}")
        inertia = pin.Inertia(body.mass, body.com, (body.tensor + body.tensor.T) / 2)
        model.appendBodyToJoint(parent, inertia, pin.SE3.Identity())
    tool = pin.Frame("tool", parent, pin.SE3(robot.fixed[-1].copy()), pin.FrameType.OP_FRAME)
    return model, model.addFrame(tool)


def batches(robot, rng):
    """Pinocchio is timed on its calls alone: its answers are not gathered into an array."""
    model, tool = pinocchio_model(robot)
    data, world = model.createData(), pin.LOCAL_WORLD_ALIGNED
    q, qd, qdd = rng.uniform(-3, 3, (3, SAMPLES, 6))
    rows = list(zip(q, qd, qdd, strict=True))

    def poses():
        for one, _, _ in rows:
            pin.framesForwardKinematics(model, data, one)
        return data.oMf[tool].homogeneous

    def jacobians():
        for one, _, _ in rows:
            J = pin.computeFrameJacobian(model, data, one, tool, world)
        return J

    def torques():
        for row in rows:
            tau = pin.rnea(model, data, *row)
        return tau

    for name, ours, theirs in [
        ("forward_kinematics", lambda: forward_kinematics(robot, q), poses),
        ("jacobian", lambda: jacobian(robot, q), jacobians),
        ("inverse_dynamics", lambda: inverse_dynamics(robot, q, qd, qdd), torques),
    ]:
        np.testing.assert_allclose(ours()[-1], theirs(), atol=1e-9)
        each = np.array(best_times(ours, theirs)) / SAMPLES
        report(f"{name}, a sample of {SAMPLES:,}", *each, "Pinocchio", ratio=1)


def single_calls(robot, rng):
    peer = rtb.DHRobot([rtb.RevoluteDH(d, a, alpha, t) for t, d, a, alpha in robot.dh.values])
    q, qd, qdd = rng.uniform(-3, 3, (3, 6))
    for name, ours, theirs in [
        ("forward_kinematics", lambda: forward_kinematics(robot, q), lambda: peer.fkine(q)),
        ("jacobian", lambda: jacobian(robot, q), lambda: peer.jacob0(q)),
    ]:
        np.testing.assert_allclose(ours(), np.asarray(theirs()), atol=1e-9)
        report(f"{name}, one call", *best_times(ours, theirs), "Robotics Toolbox", ratio=1)
    # With no peer to share a busy machine's delays, short runs are needed to escape them.
    (seconds,) = best_times(lambda: inverse_dynamics(robot, q, qd, qdd), rounds=200, seconds=0.001)
    report("inverse_dynamics, one call", seconds, limit=0.3e-3)


def memory(robot, rng):
    for function, count in [(forward_kinematics, 1), (jacobian, 1), (inverse_dynamics, 3)]:
        tracemalloc.start()
        inputs = rng.uniform(-3, 3, (count, 1_000_000, 6))
        output = function(robot, *inputs)
        ratio = tracemalloc.get_traced_memory()[1] / (inputs.nbytes + output.nbytes)
        tracemalloc.stop()
        work, verdict = f"{function.__name__}, a million", "met" if ratio <= 3 else "MISSED"
        print(f"{work:<52}{ratio:>10.2f} × the memory of input and output   target 3: {verdict}")


def branch_slice():
    robot = load_robot("puma560")
    T = forward_kinematics(robot, robot.home)
    (seconds,) = best_times(lambda: workspace_slice(robot, "z", T[2, 3], T[:3, :3]))
    report("100 × 100 branch-count slice of the PUMA 560", seconds, limit=0.5)


if __name__ == "__main__":
    for benchmark in (batches, single_calls, memory):
        benchmark(load_robot("ur5e"), np.random.default_rng(0))
    branch_slice()

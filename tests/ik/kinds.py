"""Random arms of each kind, and an independent search for solutions."""

import numpy as np

from robogui.kinematics.forward import forward_kinematics
from robogui.kinematics.jacobian import pose_and_jacobian
from robogui.spatial.rotations import wrap
from robogui.spatial.transforms import pose_error
from tests.arms import arm, random_frame

D, A, ALPHA = 1, 2, 3
PATTERNS = {"stanford": "RRPRRR", "scara": "RRPR", "five": "RRRRR", "elbow": "RRR"}


def _meeting(rows, first):
    rows[first, A] = rows[first + 1, A] = rows[first + 1, D] = 0


def _parallel(rng, rows, *links):
    rows[links, ALPHA] = rng.choice([0, 180], len(links))


def _square(rng, rows, *links):
    rows[links, ALPHA] = rng.choice([90, -90], len(links))


def table(rng, kind):
    """Standard DH rows of a random arm of this kind, and its pattern of joints."""
    name, _, detail = kind.partition(" ")
    pattern = PATTERNS.get(name, "RRRRRR")
    if name.isupper():
        pattern = name
    rows = rng.uniform([-180, -0.4, 0.1, 20], [180, 0.4, 0.5, 160], (len(pattern), 4))
    rows[:, ALPHA] *= rng.choice([-1, 1], len(rows))
    if name == "meeting":
        _meeting(rows, int(detail))
    elif name == "parallel":
        _parallel(rng, rows, int(detail), int(detail) + 1)
    elif name in ("puma", "offset"):
        _square(rng, rows, 0, 2, 3, 4)
        _parallel(rng, rows, 1)
        _meeting(rows, 3)
        rows[4, D] = 0.15 * (name == "offset")
    elif name in ("ur", "five"):
        _square(rng, rows, 0, 3, 4)
        _parallel(rng, rows, 1, 2)
        rows[[0, 3, 4], A] = 0
    elif name == "stanford":
        _square(rng, rows, 0, 1, 3, 4)
        _meeting(rows, 3)
        rows[[0, 2], A] = rows[2, ALPHA] = 0
    elif name == "elbow":
        _square(rng, rows, 0)
        _parallel(rng, rows, 1)
        rows[0, A] = 0
    elif name == "scara":
        _parallel(rng, rows, 0, 1, 2)
    elif name == "textbook":  # any mix of right angles and zero lengths
        rows[:, ALPHA] = rng.choice([0, 90, -90, 90], 6)
        rows[:, [D, A]] *= rng.random((6, 2)) < 0.5
    elif detail == "wrist":
        _meeting(rows, 3)
    how, _, by = detail.partition(" ")
    if by:  # calibrated: off by so many metres and radians, everywhere or in a few entries
        chosen = rng.random(rows.shape) < {"off": 1, "partly": 0.3}[how]
        rows += rng.normal(0, float(by), rows.shape) * [57, 1, 1, 57] * chosen
    return rows, pattern


def random_kind(rng, kind):
    """An arm of this kind in either DH convention, with reversed joints, a base and a tool."""
    rows, pattern = table(rng, kind)
    convention = str(rng.choice(["standard", "modified"]))
    if convention == "modified":
        rows[:, [A, ALPHA]] = np.roll(rows[:, [A, ALPHA]], 1, axis=0)
    joints = [{"direction": int(rng.choice([1, -1]))} for _ in pattern]
    frames = {"base": random_frame(rng), "tool": random_frame(rng)}
    return arm(rows.tolist(), pattern, convention, joints, **frames)


def apart(robot, a, b):
    """The largest difference between joint vectors, whole turns aside."""
    d = np.asarray(a) - b
    return np.abs(np.where(robot.prismatic, d, wrap(d))).max(axis=-1)


def gap(robot, result, q):
    """From `q` to the nearest solution of `result`."""
    return min((apart(robot, s.q, q) for s in result.solutions), default=np.inf)


def newton_finds(rng, robot, target, starts=100):
    """The regular solutions that plain damped Newton reaches from random starts."""
    rows = slice(3 if np.shape(target) == (3,) else 6)
    goal = np.eye(4)
    goal[:3, 3] = target if rows.stop == 3 else 0
    goal = goal if rows.stop == 3 else target
    q = rng.uniform(-np.pi, np.pi, (starts, robot.dof))
    for _ in range(45):
        T, J = pose_and_jacobian(robot, q)
        error, J = pose_error(goal, T)[:, rows, None], J[:, rows]
        damping = 0.05 * (error.mT @ error) + 1e-13
        q = q + np.linalg.solve(J.mT @ J + damping * np.eye(robot.dof), J.mT @ error)[..., 0]
    arrived = np.abs(pose_error(goal, forward_kinematics(robot, q))[:, rows]).max(axis=1) < 1e-13
    return q[arrived & (np.linalg.svd(J, compute_uv=False)[:, -1] > 1e-6)]


def check(robot, target, result, approach=None):
    """What holds of every result."""
    labels = [s.label for s in result.solutions]
    assert len(set(labels)) == len(labels)
    for i, s in enumerate(result.solutions):
        T = forward_kinematics(robot, s.q)
        if np.shape(target) == (3,):
            assert np.abs(T[:3, 3] - target).max() < 1e-9 * robot.reach
            assert approach is None or np.abs(T[:3, 2] - approach).max() < 1e-9
        else:
            assert np.abs(T - target)[:3, 3].max() < 1e-9 * robot.reach
            assert np.abs(T - target)[:3, :3].max() < 1e-9
        assert s.residual < 1e-9
        assert s.within_limits == (not robot.outside_limits(s.q).any())
        assert all(apart(robot, s.q, other.q) > 1e-7 for other in result.solutions[:i])

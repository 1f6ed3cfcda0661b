import numpy as np
import pytest

from robogui.model.estimates import max_accelerations, max_speeds
from robogui.motion.state import JointState
from robogui.motion.tracking import PointMove, Tracking, move_duration
from tests.arms import random_arm, random_q


def run(motion, dt):
    states = []
    while not motion.finished:
        states.append(motion.advance(dt))
    return (np.array([getattr(s, name) for s in states]) for name in ("q", "qd", "qdd"))


def test_tracking_gives_the_derivatives_of_a_motion_that_never_overshoots():
    goal = np.array([1.0, -0.5])
    q, qd, qdd = run(Tracking(JointState.at_rest(np.zeros(2)), goal), 1e-4)
    assert np.array_equal(q[-1], goal)
    assert (np.abs(q) <= np.abs(goal)).all()
    assert np.allclose(np.gradient(q, 1e-4, axis=0)[1:-2], qd[1:-2], atol=1e-4)
    assert np.allclose(np.gradient(qd, 1e-4, axis=0)[1:-2], qdd[1:-2], atol=1e-2)


def test_tracking_does_not_depend_on_the_frame_rate():
    slow, quick = (Tracking(JointState.at_rest(np.zeros(1)), np.ones(1)) for _ in range(2))
    for _ in range(9):
        quick.advance(0.01)
    assert quick.advance(0.01).q == pytest.approx(slow.advance(0.1).q)


@pytest.mark.parametrize("speed", [1.0, 0.3])
def test_a_move_is_straight_and_as_quick_as_the_limits_allow(rng, speed):
    for _ in range(10):
        robot = random_arm(rng)
        start, goal = random_q(rng, robot, 2) * rng.choice([1, 0.01])
        q, qd, qdd = run(PointMove(robot, JointState.at_rest(start), goal, speed), 0.01)
        assert np.array_equal(q[-1], goal)
        assert np.linalg.matrix_rank(q - start, tol=1e-9) == 1
        assert (np.abs(qd) <= speed * max_speeds(robot) + 1e-9).all()
        assert (np.abs(qdd) / max_accelerations(robot)).max() == pytest.approx(speed)
        assert len(q) * 0.01 == pytest.approx(move_duration(robot, goal - start, speed), abs=0.011)


def test_a_move_brakes_within_the_limits_when_stopped_or_sent_elsewhere(rng):
    robot = random_arm(rng, "RRP")
    move = PointMove(robot, JointState.at_rest(np.zeros(3)), np.full(3, 3.0))
    under_way = move.advance(0.5)
    move.stop()
    for motion in (move, PointMove(robot, under_way, -np.ones(3))):
        q, qd, _ = run(motion, 0.001)
        steps = np.abs(np.diff([under_way.qd, *qd], axis=0))
        assert (steps <= 0.001 * max_accelerations(robot) + 1e-9).all()
        assert np.abs(np.diff([under_way.q, *q], axis=0)).max() < 0.005

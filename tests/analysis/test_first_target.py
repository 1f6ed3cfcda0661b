import pytest

from robogui import load_robot
from robogui.analysis.target import first_target


@pytest.mark.parametrize(
    ("name", "mode"),
    [
        ("planar2", "position"),
        ("articulated", "position"),
        ("planar3", "pose"),
        ("grinding-wrist", "pose"),
        ("cobra600", "pose"),
    ],
)
def test_a_position_is_asked_for_only_if_it_fixes_every_joint(name, mode):
    robot = load_robot(name)
    assert first_target(robot, robot.home, None).mode == mode

import json

import numpy as np

from robogui import forward_kinematics, load_robot
from robogui.spatial.transforms import transform_from_xyz_rpy


def test_a_table_in_degrees_and_the_robots_length_unit(cli):
    code, out, _ = cli("ik", "puma260", "--xyz", "8,6.5,23.5", "--rpy", "0,0,0")
    assert code == 0
    assert "J6 (deg)" in out
    first = next(line for line in out.splitlines() if "free" in line)
    assert first.split().count("0.000") == 6


def test_json_in_si(cli):
    code, out, _ = cli("ik", "puma560", "--xyz", "-0.3,0.4,0.2", "--rpy", "-20,150,10", "--json")
    answer = json.loads(out)
    assert (code, len(answer["solutions"]), answer["complete"]) == (0, 8, True)
    T = transform_from_xyz_rpy([-0.3, 0.4, 0.2], np.radians([-20, 150, 10]))
    for solution in answer["solutions"]:
        assert solution["label"]
        assert isinstance(solution["within_limits"], bool)
        np.testing.assert_allclose(
            forward_kinematics(load_robot("puma560"), solution["q"]), T, atol=1e-9
        )


def test_position_alone_with_an_approach_and_near(cli):
    code, out, _ = cli(
        "ik", "ur5e", "--xyz", "0.4,0.1,0.3", "--approach", "0,0,-1", "--near", "0,-90,90,0,0,0"
    )
    assert code == 0
    assert "there may be others" in out


def test_no_usable_solution_says_why_and_exits_1(cli):
    code, out, err = cli("ik", "planar2", "--xyz", "2,0,0")
    assert code == 1
    assert "too far: 1.1000 m" in err
    assert "x, y, z: 0.9000 m, 0.0000 m, 0.0000 m" in out
    code, out, err = cli("ik", "cartesian", "--xyz", "5,0.5,0.5", "--json")
    assert code == 1
    assert "outside the joint limits" in json.loads(out)["reason"]


def test_bad_values_exit_2(cli):
    code, out, err = cli("ik", "puma560", "--xyz", "1,2")
    assert (code, out) == (2, "")
    assert "--xyz needs 3 values" in err

import pytest

from robogui import forward_kinematics, load_robot


def test_a_round_through_every_kind_of_file(cli, tmp_path):
    source = "puma560"
    for name, *options in (
        ["a.urdf"],
        ["b.csv", "--length-unit", "mm"],
        ["c.toml", "--convention", "modified"],
    ):
        code, out, err = cli("convert", source, tmp_path / name, *options)
        assert (code, out.startswith("Wrote PUMA 560")) == (0, True)
        assert ("cannot hold: the home pose" in err) == (name == "a.urdf")
        source = tmp_path / name
    robot, puma = load_robot(source), load_robot("puma560")
    assert (robot.dh.convention, robot.units.length.name) == ("modified", "mm")
    assert forward_kinematics(robot, puma.home) == pytest.approx(
        forward_kinematics(puma, puma.home)
    )


@pytest.mark.parametrize(
    ("name", "words"), [("a.step", "extension"), ("no/a.csv", "cannot be written")]
)
def test_a_bad_target_is_one_message(cli, tmp_path, name, words):
    code, _, err = cli("convert", "ur3", tmp_path / name)
    assert (code, words in err, err.count("\n")) == (2, True, 1)

"""Whatever is done to a file, it gives a sound robot or a RoboguiError."""

import io
import os
import random
import re
import zipfile

import numpy as np
import pytest

from robogui import RoboguiError, forward_kinematics, load_robot
from robogui.formats.save import save_robot
from robogui.model.expression import Expression
from tests.formats.test_robot_file import FILE
from tests.formats.test_tables import SAME_ARM
from tests.formats.test_urdf import SQUARE_DAE, SQUARE_OBJ, TRIANGLE_STL
from tests.formats.test_xacro import xacro
from tests.formats.urdfs import QUIRKY, joint, one_link, visual

ROUNDS = int(os.environ.get("ROBOGUI_FUZZ", "1"))
SCRAPS = [
    *[
        "nan",
        "inf",
        "-inf",
        "1e999",
        "1e-999",
        "-0",
        "0",
        "-1",
        "9**9**9",
        "1/0",
        "pi",
        "q1",
        "L1",
        "true",
        "[]",
        "{}",
        '""',
        "''",
        "θ",
        "°",
        "mm",
    ],
    *"[](){}<>\"'=,;|&#%\\$*/.-\t\n\0 ",
    "9" * 400,
]


def damaged(data, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        words = list(re.finditer(rb"[\w.]+", data)) or [re.match(b"", data)]
        start, end = rng.choice(words).span()
        lines = data.split(b"\n")
        i, j = rng.randrange(len(lines)), rng.randrange(len(lines))
        data = rng.choice(
            [
                data[:start],
                data[:start] + data[end:],
                data[:start] + rng.randbytes(2) + data[start + 2 :],
                data[:start] + rng.choice(words)[0] + data[end:],
                *(
                    data[:start] + rng.choice(SCRAPS).encode() + data[at:]
                    for at in (start, end, end)
                ),
                b"\n".join(lines[:i] + lines[i + 1 :]),
                b"\n".join([*lines[:i], lines[j], *lines[i:]]),
            ]
        )
    return data


def check(path):
    try:
        robot = load_robot(path)
    except RoboguiError as error:
        assert path.name in str(error)
    else:
        assert np.isfinite(forward_kinematics(robot, robot.home)).all()
        assert (robot.limits[:, 0] <= robot.limits[:, 1]).all()


def feed(path, samples, count, loaded=None):
    rng = random.Random(path.name)
    for _ in range(count * ROUNDS):
        path.write_bytes(damaged(rng.choice(samples).encode(), rng))
        check(loaded or path)


def test_robot_files(tmp_path):
    (tmp_path / "arm.urdf").write_text(QUIRKY, "utf-8")
    save_robot(load_robot(tmp_path / "arm.urdf"), tmp_path / "axes.toml")
    feed(tmp_path / "arm.toml", [FILE, (tmp_path / "axes.toml").read_text("utf-8")], 150)


def test_tables(tmp_path):
    save_robot(load_robot("stanford"), tmp_path / "full.csv")
    samples = [*SAME_ARM.values(), *[(tmp_path / "full.csv").read_text("utf-8")] * 3]
    feed(tmp_path / "arm.csv", samples, 250)


def test_urdfs(tmp_path):
    feed(tmp_path / "arm.urdf", [QUIRKY], 150)


def test_xacro_files(tmp_path):
    segment = joint("j", "a", "b", xyz="${x * 2} 0 0")
    body = f'<xacro:property name="x" value="1"/><link name="a"/><link name="b"/>{segment}'
    feed(tmp_path / "arm.xacro", [xacro(body)], 5)


@pytest.mark.parametrize(
    ("name", "mesh"),
    [("m.stl", TRIANGLE_STL), ("m.obj", SQUARE_OBJ), ("m.dae", SQUARE_DAE)],
    ids=["stl", "obj", "dae"],
)
def test_meshes(tmp_path, name, mesh):
    (tmp_path / "arm.urdf").write_text(one_link(visual(f'<mesh filename="{name}"/>')), "utf-8")
    feed(tmp_path / name, [mesh], 50, loaded=tmp_path / "arm.urdf")


def test_workbooks(tmp_path):
    path, rng = tmp_path / "arm.xlsx", random.Random(1)
    save_robot(load_robot("pr"), path)
    sound = path.read_bytes()
    for i in range(20 * ROUNDS):
        with zipfile.ZipFile(io.BytesIO(sound)) as old, zipfile.ZipFile(path, "w") as new:
            for name in old.namelist():
                new.writestr(
                    name, damaged(old.read(name), rng) if "sheet1" in name else old.read(name)
                )
        if i % 4 == 0:
            path.write_bytes(damaged(sound, rng))
        check(path)


def test_expressions():
    rng = random.Random(2)
    for _ in range(300 * ROUNDS):
        text = damaged(b"-(L1 + 0.5) * pi / sqrt(2) ^ 2", rng).decode(errors="replace")
        try:
            assert np.isfinite(Expression(text).value({"L1": 1.0}))
        except RoboguiError as error:
            assert str(error)

import pickle
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import robogui
from robogui import load_robot
from robogui.symbolic.derivation import TOPICS, Request
from robogui.symbolic.derive import derive
from robogui.symbolic.export import export, export_formula, has_code
from robogui.symbolic.tree import evaluate
from robogui.symbolic.values import with_values
from tests.arms import arm, random_arm
from tests.ik.kinds import random_kind
from tests.symbolic.running import exported, run
from tests.symbolic.test_inverse import FIVE_AXES, TWO_SLIDES

NAMES = [
    "lambda",
    "q1",
    "c1",
    "I",
    "np",
    "end",
    "_x__y_",
    "長さ",
    "é",
    "q",
    "fk",
    "l1",
    "l_1",
    "d3",
    "reach",
    "tolerance",
]


def odd_arm():
    """Its parameters are named after keywords, each other, and the derivations' own symbols."""
    cells = [*NAMES[:4], "+".join(NAMES[4:9]), "+".join(NAMES[9:])]
    rows = [(0, cells[0], cells[1], 90), (0, cells[2], cells[3], 0), (0, cells[4], cells[5], 0)]
    robot = arm(rows, parameters={name: 0.1 + 0.01 * i for i, name in enumerate(NAMES)})
    return replace(robot, name='Büro 50% & \\input{x} """\n#$^~_ coding: x ロボ')


def inputs_at(robot, q):
    motion = {"qd": np.ones(robot.dof), "qdd": np.ones(robot.dof), "wrench": np.arange(6.0)}
    return {"q": q, "pose": robogui.forward_kinematics(robot, q), **motion}


def test_users_names_stay_names():
    robot, q = odd_arm(), [0.3, -0.4, 1.1]
    pose = robogui.forward_kinematics(robot, q)
    assert exported(robot, "fk")(q) == pytest.approx(pose)
    assert exported(robot, "ik")(pose)[0] == pytest.approx(q)
    assert exported(robot, "dynamics")(q, q, q) == pytest.approx(
        robogui.inverse_dynamics(robot, q, q, q)
    )
    text = export(derive(robot, Request("fk")), "text")
    assert "c1_hat = 0.12 m" in text
    assert "lambda = 0.1 m" in text
    assert "Tz(c1_hat)" in export(derive(robot, Request("links")), "text")


def test_latex_keeps_words_and_units_apart_and_spells_its_own_signs():
    robot = arm([(0, 0, "upper", 0), (0, 0, 0.3, 0)], parameters={"upper": 0.4}, name="1 µm")
    text = export(derive(robot, Request("fk")), "latex")
    for expected in (r"\mathrm{upper}\,c_{1}", r"0.4\,\mathrm{m}", r"1 $\mu$m"):
        assert expected in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_and_fits_the_page(tmp_path):
    requests = [(load_robot("puma560"), topic) for topic in TOPICS]
    requests += [(odd_arm(), "links"), (odd_arm(), "ik"), (load_robot("panda"), "determinant")]
    documents = [export(derive(robot, Request(topic)), "latex") for robot, topic in requests]
    preamble = documents[0].partition(r"\begin{document}")[0]
    bodies = [d.partition(r"\begin{document}")[2].replace(r"\end{document}", "") for d in documents]
    whole = preamble + r"\begin{document}" + "".join(bodies) + r"\end{document}"
    (tmp_path / "all.tex").write_text(whole, encoding="ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "-draftmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120, check=False)
    log = (tmp_path / "all.log").read_text(encoding="latin-1")
    assert done.returncode == 0, log[-1500:]
    assert "Overfull" not in log


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="needs Octave")
def test_matlab_code_runs(tmp_path, rng):
    script, expected = [], []
    for i, (robot, topic, *degrees) in enumerate(
        [
            (odd_arm(), "fk"),
            (random_arm(rng, "RPRR"), "jacobian"),
            (load_robot("ur5e"), "determinant"),
            (load_robot("puma560"), "dynamics"),
            (load_robot("ur5e"), "ik"),
            (random_kind(rng, "RRR"), "ik"),
            (load_robot("cartesian"), "ik"),
            (arm(FIVE_AXES), "ik", 17, 60, 60, 10, 23),  # singular for the closed form
            (arm(TWO_SLIDES, "PRRP"), "ik", 14, -90, 180, 14),
        ]
    ):
        derivation = derive(robot, Request(topic))
        q = np.radians(degrees) if degrees else rng.normal(size=robot.dof)
        source = export(derivation, "matlab").replace(f"result = {topic}(", f"result = f{i}(", 1)
        (tmp_path / f"f{i}.m").write_text(source, encoding="ascii")
        arguments = {"dynamics": [q] * 3, "ik": [robogui.forward_kinematics(robot, q)]}.get(
            topic, [q]
        )
        expected += np.ravel(run(export(derivation, "python"))[topic](*arguments)).tolist()
        literals = ", ".join(str(x.tolist()).replace("], [", "; ") for x in arguments)
        script.append(f"printf('%.15g\\n', transpose(f{i}({literals})));")
    command = ["octave-cli", "--norc", "--eval", "".join(script)]
    done = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True, timeout=120, check=False
    )

    def one_half_turn(values):
        """Rounding decides whether an angle is given as π or as −π."""
        return [np.pi if abs(value + np.pi) < 1e-9 else value for value in values]

    printed = one_half_turn(map(float, done.stdout.split()))
    assert printed == pytest.approx(one_half_turn(expected), abs=1e-8), done.stderr


@pytest.mark.parametrize("topic", TOPICS)
def test_each_formula_as_code_gives_the_value_shown(topic):
    robot = load_robot("articulated")
    derivation = pickle.loads(pickle.dumps(derive(robot, Request(topic))))
    inputs = inputs_at(robot, np.array([0.3, -0.4, 1.1]))
    steps = zip(derivation.steps, with_values(derivation, inputs), strict=True)
    compared = 0
    for step, values in steps:
        shown = {value.left: value.right for value in values}
        for formula in filter(has_code, step.formulas):
            function = run(export_formula(formula, "python"))["formula"]
            names = function.__code__.co_varnames[: function.__code__.co_argcount]
            found = function(*(inputs.get(name, 1) for name in names))
            assert np.isfinite(found).all()
            if formula.left in shown and not formula.is_equation and inputs.keys() >= set(names):
                assert found == pytest.approx(evaluate(shown[formula.left]), rel=1e-3, abs=1e-9)
                compared += 1
    assert compared


def test_values_of_inverse_kinematics_follow_the_present_branch():
    robot = load_robot("puma560")
    derivation = derive(robot, Request("ik"))
    for wrist in (40, -40):
        values = with_values(derivation, inputs_at(robot, np.radians([10, 20, 30, 40, wrist, 60])))
        found = {f.text.split(" = ")[0]: f.text.split(" = ")[-1] for step in values for f in step}
        assert [found[f"q{i}"] for i in range(1, 7)] == [
            "10°",
            "20°",
            "30°",
            "40°",
            f"{wrist}°",
            "60°",
        ]
        assert found["sigma5"] == str(np.sign(wrist))

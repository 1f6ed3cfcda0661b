"""Running exported Python as a user would."""

import runpy
import tempfile
from pathlib import Path

from robogui.symbolic.derivation import Request
from robogui.symbolic.derive import derive
from robogui.symbolic.export import export


def run(source):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "exported.py")
        path.write_text(source, encoding="ascii")
        return runpy.run_path(str(path))


def exported(robot, topic, name=None, **options):
    """One function of the module that this derivation is exported as."""
    return run(export(derive(robot, Request(topic, **options)), "python"))[name or topic]


def texts(derivation):
    """Each formula's right side, by its left."""
    formulas = (formula for step in derivation.steps for formula in step.formulas)
    return dict(formula.text.split(" =", 1) for formula in formulas if " =" in formula.text)

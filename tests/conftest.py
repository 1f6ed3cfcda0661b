import os
from pathlib import Path

# Several test processes share the cores, and the matrices here are too small to gain from threads.
os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np
import pytest

from robogui import load_robot
from robogui.cli import main
from robogui.model.project import Project


@pytest.fixture(autouse=True)
def _own_state_folder(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("ROBOGUI_HOME", str(tmp_path_factory.mktemp("state")))


@pytest.fixture
def rng():
    return np.random.default_rng(560)


@pytest.fixture(scope="session")
def reference():
    """A folder of other people's files and answers, which is not part of the project."""
    default = Path(__file__).resolve().parents[2] / "shared" / "reference"
    folder = Path(os.environ.get("ROBOGUI_REFERENCE", default))
    if not folder.is_dir():
        pytest.skip("no reference folder; ROBOGUI_REFERENCE names one")
    return folder


@pytest.fixture
def cli(capsys):
    """Runs the command line, and gives its exit status, stdout and stderr."""
    return lambda *arguments: (main([str(a) for a in arguments]), *capsys.readouterr())


@pytest.fixture
def workbench():
    from robogui.workbench.workbench import Workbench

    bench = Workbench(Project(load_robot("puma560")))
    yield bench
    bench.jobs.close()

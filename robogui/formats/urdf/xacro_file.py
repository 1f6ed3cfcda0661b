"""Expanding a xacro file in a child process, which is ended if it takes too long."""

import json
import subprocess
import sys
from pathlib import Path

from robogui.errors import FileError

TIME_LIMIT = 15.0  # seconds on the clock, should the child fail to keep its own limit

_START = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from robogui.formats.urdf.xacro_child import main; main(sys.argv[1])"
)


def expand_xacro(path: Path) -> str:
    """The URDF that a xacro file stands for."""
    # The current folder may be a stranger's, so nothing is imported from it.
    folders = [entry for entry in sys.path if Path(entry).resolve() != Path.cwd()]
    folders.append(str(Path(__file__).resolve().parents[3]))
    try:
        child = subprocess.run(
            [sys.executable, "-I", "-c", _START, str(path.resolve()), *folders],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=TIME_LIMIT,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        answer = json.loads(child.stdout)
    except subprocess.TimeoutExpired:
        raise FileError(path, f"xacro was stopped at its time limit of {TIME_LIMIT:g} s") from None
    except OSError as error:
        raise FileError(path, f"xacro could not be started: {error}") from None
    except ValueError:
        last = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise FileError(path, f"xacro ended with no answer: {last or 'out of memory'}") from None
    if "error" in answer:
        raise FileError(*answer["error"])
    return str(answer["urdf"])

"""Where the shipped data and the user's own state live."""

import os
import sys
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel holds the data inside the package; a checkout has it beside the package.
_DATA = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent

RESOURCES = _DATA / "resources"
ROBOTS = _DATA / "robots"
DOCS = _DATA / "docs"
EXAMPLES = RESOURCES / "examples"


def state_folder() -> Path:
    """The folder for settings, the log and autosaves; `ROBOGUI_HOME` moves it. May not exist."""
    if chosen := os.environ.get("ROBOGUI_HOME"):
        return Path(chosen)
    if sys.platform == "win32":
        parent = os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local"
    elif sys.platform == "darwin":
        parent = Path.home() / "Library" / "Application Support"
    else:
        parent = os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state"
    return Path(parent) / "robogui"

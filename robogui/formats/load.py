"""Loading a robot from the catalogue or from a file of any kind."""

import difflib
import os
from dataclasses import replace
from pathlib import Path

from robogui.errors import FileError
from robogui.formats.catalogue import catalogue_ids, catalogue_robot
from robogui.formats.robot_file import robot_from_table
from robogui.formats.toml_table import Table
from robogui.model.robot import Robot


def load_robot(source: str | os.PathLike[str], tip: str | None = None) -> Robot:
    """The arm with this catalogue id or in this file. `tip` names a URDF's tool link."""
    if isinstance(source, str) and source.lower() in catalogue_ids():
        return catalogue_robot(source.lower())
    path = Path(source)
    if not path.suffix and not path.exists():
        close = difflib.get_close_matches(path.name.lower(), catalogue_ids(), n=1)
        hint = f"did you mean {close[0]}?" if close else "`robogui list` shows the catalogue"
        raise FileError(source, f"no such file or catalogue arm; {hint}")
    return replace(robot_from_table(Table.read(path)), origin=str(path.resolve()))

"""Painting the window's exports in another process.

A thread would not do: Qt keeps Python's lock through its long calls, so the window would stall.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

from PySide6.QtGui import QGuiApplication

from robogui.symbolic.tree import walk
from robogui.ui.app import application
from robogui.workbench.export.blocks import Math, Report
from robogui.workbench.export.figures import Formulas
from robogui.workbench.jobs import Job
from robogui.workbench.workbench import Workbench
from robogui.worker import Worker

_Result = TypeVar("_Result")


class Studio:
    def __init__(self, workbench: Workbench) -> None:
        environment = {
            "QT_QPA_PLATFORM": QGuiApplication.platformName(),  # for the same fonts and OpenGL
            "QT_MAC_DISABLE_FOREGROUND_APPLICATION_TRANSFORM": "1",  # no icon in the Dock
        }
        self.worker = Worker("draws exports", environment)
        workbench.closed.connect(self.worker.close)

    def paint(
        self,
        job: Job,
        function: Callable[..., _Result],
        arguments: Sequence[object],
        *callbacks: Callable[..., object],
    ) -> _Result:
        """`function(*arguments, *callbacks)`, for the thread of a job, whose Cancel kills it."""
        # Sending every node after its branches keeps the pickler's recursion shallow.
        nodes = [node for content in arguments for node in _nodes(content)]
        return self.worker.call(_paint, (nodes, function, *arguments), callbacks, job.check)


def _nodes(content: object) -> list[object]:
    groups = []
    if isinstance(content, Formulas):
        groups = [formulas for _, formulas in content.groups]
    elif isinstance(content, Report):
        groups = [block.formulas for block in content.blocks if isinstance(block, Math)]
    return list(walk(side for group in groups for f in group for side in (f.left, f.right)))


def _paint(_: object, function: Callable[..., _Result], *arguments: object) -> _Result:
    application()
    return function(*arguments)

import importlib
import inspect
import pkgutil

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QGraphicsItem, QWidget

import robogui.ui
from robogui.ui.guard import guarded, needs_guard


def test_an_error_in_a_paint_call_is_reported_and_does_not_crash(qtbot):
    @guarded
    class Faulty(QWidget):
        def paintEvent(self, event):
            return [][0]

    with qtbot.captureExceptions() as errors:
        Faulty().grab()
    assert [kind for kind, *_ in errors] == [IndexError]


def test_every_handler_that_qt_calls_is_guarded(qapp):
    modules = pkgutil.walk_packages(robogui.ui.__path__, "robogui.ui.")
    bare = {
        f"{module.name}:{cls.__name__}"
        for module in modules
        for _, cls in inspect.getmembers(importlib.import_module(module.name), inspect.isclass)
        if cls.__module__ == module.name and issubclass(cls, QObject | QGraphicsItem)
        for name, method in vars(cls).items()
        if needs_guard(name) and inspect.isfunction(method) and not hasattr(method, "__wrapped__")
    }
    assert not bare, " ".join(sorted(bare))

"""Keeping an error in an event handler from ending the process."""

import functools
import sys
from collections.abc import Callable
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)


def guarded(cls: _Class) -> _Class:
    """Have the class's `…Event` methods hand their errors to `sys.excepthook`.

    On Python 3.11, PySide 6.12 crashes if an error that was raised in C, such as an IndexError,
    leaves a method that Qt called.
    """
    for name, method in tuple(vars(cls).items()):
        if name.endswith("Event"):
            setattr(cls, name, _reporting(method))
    return cls


def _reporting(method: Callable[[Any, Any], None]) -> Callable[[Any, Any], None]:
    @functools.wraps(method)
    def handler(self: Any, event: Any) -> None:
        try:
            method(self, event)
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)

    return handler

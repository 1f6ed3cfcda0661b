"""The base of every view of the workbench."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QWidget

from robogui.ui.guard import guarded
from robogui.workbench.signal import Signal
from robogui.workbench.workbench import Workbench

_REFRESH = QEvent.Type(QEvent.registerEventType())


def connect_while_alive(owner: QObject, signal: Signal, listener: Callable[..., object]) -> None:
    """Connect a workbench signal until `owner` is destroyed."""
    signal.connect(listener)
    owner.destroyed.connect(lambda: signal.disconnect(listener))


@guarded
class Panel(QWidget):
    """A widget that redraws from the workbench, and does no work while it is hidden."""

    def __init__(self, workbench: Workbench, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.workbench = workbench
        self._stale: dict[Callable[[], object], bool] = {}
        self._posted = False

    def watch(self, refresh: Callable[[], object], *signals: Signal) -> None:
        """Call `refresh` when first shown, and once after any burst of `signals`.

        Refreshes run in the order in which they were first watched, before the next paint.
        """
        for signal in signals:
            connect_while_alive(self, signal, lambda *_: self.invalidate(refresh))
        self.invalidate(refresh)

    def invalidate(self, refresh: Callable[[], object]) -> None:
        self._stale[refresh] = True
        if not self._posted and self.isVisible():
            self._posted = True
            QApplication.postEvent(self, QEvent(_REFRESH), Qt.EventPriority.HighEventPriority.value)

    def refresh_now(self) -> None:
        """Run the refreshes that are due."""
        self._posted = False
        for refresh in tuple(self._stale):
            if self._stale[refresh]:
                self._stale[refresh] = False
                refresh()

    def customEvent(self, event: QEvent) -> None:
        if event.type() == _REFRESH:
            self.refresh_now()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh_now()
        super().showEvent(event)

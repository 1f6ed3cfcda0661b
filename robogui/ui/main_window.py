"""The main window, which only assembles."""

import importlib

from PySide6.QtCore import QByteArray
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QWidget

from robogui.ui import features
from robogui.ui.clock import Clock
from robogui.ui.pages import Pages
from robogui.ui.settings import settings
from robogui.ui.shell import Shell
from robogui.ui.status import Status
from robogui.ui.toolbar import fill_toolbar
from robogui.workbench.workbench import Workbench


class MainWindow(QMainWindow):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self.workbench = workbench
        self.clock = Clock(workbench, self)
        self.pages = Pages([p for p in features.PAGES if _landed(p.panel)], workbench)
        self.setCentralWidget(self.pages)
        self.status = Status(workbench)
        self.statusBar().addWidget(self.status, 1)
        self.statusBar().setSizeGripEnabled(False)
        self.shell = Shell(self, workbench, self.pages)
        for module in filter(_landed, features.ACTIONS):
            importlib.import_module(f"robogui.ui.{module}").install(self.shell)
        self.shell.separator("File")
        self.shell.action("File", "Quit", self.close, shortcut="Ctrl+Q")
        fill_toolbar(self.shell)
        self._restore_layout()

    def page(self, title: str) -> QWidget:
        return self.shell.page(title)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.shell.may_discard():
            event.ignore()
            return
        settings().setValue("layout/window", self.saveGeometry())
        self.pages.save()
        self.clock.close()
        self.workbench.close()
        event.accept()

    def _restore_layout(self) -> None:
        geometry = settings().value("layout/window")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            screen = self.screen().availableGeometry()
            self.resize(min(screen.width(), 1500), min(screen.height(), 900))
        self.pages.restore()


def _landed(name: str) -> bool:
    from pathlib import Path

    return (Path(__file__).parent / (name.split(":")[0].replace(".", "/") + ".py")).exists()

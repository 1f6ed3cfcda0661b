"""The Frames page, which only holds its calculators."""

from collections.abc import Callable

from PySide6.QtWidgets import QStackedWidget

from robogui.ui.frames.compose import ComposePage
from robogui.ui.frames.convert import ConvertPage
from robogui.ui.frames.invert import InvertPage
from robogui.ui.frames.mobility import MobilityPage
from robogui.ui.frames.named import NamedPage
from robogui.ui.panel import Panel
from robogui.ui.widgets.buttons import Segments
from robogui.ui.widgets.layout import MARGIN, column, row
from robogui.workbench.workbench import Workbench

_PAGES: dict[str, Callable[[Workbench], Panel]] = {
    "Compose": ComposePage,
    "Named frames": NamedPage,
    "Invert": InvertPage,
    "Convert": ConvertPage,
    "Mobility": MobilityPage,
}


class FramesPanel(Panel):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self.choice = Segments("Calculator", list(_PAGES))
        self.choice.chosen.connect(self.page)
        self._built: dict[str, Panel] = {}
        self._stack = QStackedWidget()
        column(row(self.choice, None), (self._stack, 1), parent=self, margin=MARGIN)
        self.page("Compose")

    def page(self, title: str) -> Panel:
        """Bring a calculator to the front. It is built when first asked for."""
        if title not in self._built:
            self._built[title] = _PAGES[title](self.workbench)
            self._stack.addWidget(self._built[title])
        self.choice.set_value(title)
        self._stack.setCurrentWidget(self._built[title])
        return self._built[title]

"""Line icons that are sharp at any scale and follow the theme."""

import tomllib
from functools import cache, lru_cache

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QIcon, QIconEngine, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from robogui.paths import RESOURCES
from robogui.ui import theme

_SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><path d="{}" stroke="{}" '
    'fill="none" stroke-width="1.9" stroke-linecap="round" stroke-linejoin="round"/></svg>'
)


@cache
def icon(name: str, role: str = "text") -> QIcon:
    """An icon of resources/icons/strokes.toml, in the theme's colour for `role`."""
    return QIcon(_Engine(_strokes()[name], role))


@cache
def _strokes() -> dict[str, str]:
    return tomllib.loads((RESOURCES / "icons" / "strokes.toml").read_text(encoding="utf-8"))


@lru_cache(256)
def _pixmap(path: str, colour: str, side: int) -> QPixmap:
    pixmap = QPixmap(side, side)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(_SVG.format(path, colour).encode()).render(painter)
    return pixmap


class _Engine(QIconEngine):
    def __init__(self, path: str, role: str) -> None:
        super().__init__()
        self._path, self._role = path, role

    def clone(self) -> QIconEngine:
        return _Engine(self._path, self._role)

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        colour = getattr(theme.current(), "disabled" if mode == QIcon.Mode.Disabled else self._role)
        return _pixmap(self._path, colour, max(1, min(size.width(), size.height())))

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        side = min(rect.width(), rect.height())
        square = QRect(QPoint(), QSize(side, side))
        square.moveCenter(rect.center())
        pixels = square.size() * painter.device().devicePixelRatioF()
        painter.drawPixmap(square, self.pixmap(pixels, mode, state))

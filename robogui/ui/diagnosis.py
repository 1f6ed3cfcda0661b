"""What Qt finds on this machine."""

from PySide6.QtCore import qVersion
from PySide6.QtGui import QFontDatabase

from robogui.ui.app import application, headless_application
from robogui.ui.view3d.opengl import UnavailableError, shared_renderer


def graphics(on_screen: bool) -> tuple[str, bool, str, str]:
    """Qt's version and platform, whether it has fonts, and the OpenGL renderer or why none."""
    app = application() if on_screen else headless_application()
    qt = f"Qt {qVersion()}, platform {app.platformName()}"
    renderer = shared_renderer()
    found = ("", str(renderer)) if isinstance(renderer, UnavailableError) else (renderer.name, "")
    return qt, bool(QFontDatabase.families()), *found

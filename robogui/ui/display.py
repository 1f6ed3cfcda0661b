"""Whether there is a screen, and a virtual one where there is none. Imports no Qt."""

import os
import shutil
import subprocess
import sys

from robogui.errors import RoboguiError


def has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return True
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


class VirtualDisplay:
    """An Xvfb server that lasts as long as this process."""

    @staticmethod
    def available() -> bool:
        return shutil.which("Xvfb") is not None

    def start(self, size: str = "1366x768") -> None:
        if not self.available():
            raise RoboguiError("there is no display, and Xvfb is not installed")
        # With -terminate the server outlives Qt's connection, so Qt never sees it vanish.
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{size}x24", "-nolisten", "tcp"]
        server = subprocess.Popen(
            [*command, "-terminate"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        number = server.stdout.readline().strip() if server.stdout else b""
        if not number.isdigit():
            raise RoboguiError("there is no display, and Xvfb did not start")
        os.environ.update(DISPLAY=f":{number.decode()}", QT_QPA_PLATFORM="xcb")

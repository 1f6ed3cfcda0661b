"""Start robogui, setting it up the first time. Arguments are passed on."""

import os
import subprocess
import sys

from environment import PYTHON, prepare

if __name__ == "__main__":
    prepare(virtual_screen=any(argument.startswith("--screenshot") for argument in sys.argv))
    command = [str(PYTHON), "-m", "robogui", *sys.argv[1:]]
    if sys.platform == "win32":
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)

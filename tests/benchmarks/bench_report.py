"""The PUMA 560's report with its default sections, from the command line and with no display."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from tests.benchmarks.timing import best_times, report


def main():
    with tempfile.TemporaryDirectory() as folder:
        for source, suffix in (
            ("puma560", "pdf"),
            ("puma560", "html"),
            ("puma560-sbp-task", "pdf"),
        ):
            output = Path(folder, f"report.{suffix}")
            command = [sys.executable, "-m", "robogui", "report", source, "-o", output]
            write = partial(subprocess.run, command, check=True, capture_output=True)
            (seconds,) = best_times(write, rounds=1)
            report(f"Report on {source} as {suffix.upper()}", seconds, limit=10)


if __name__ == "__main__":
    main()

"""From a snapshot to a report's file, for the window and the command line alike."""

import operator
from collections.abc import Callable, Collection
from pathlib import Path

from robogui.formats.files import write_file
from robogui.ui.export.report_html import report_html
from robogui.ui.export.report_pdf import report_pdf
from robogui.ui.export.saving import check_suffix
from robogui.workbench.export.blocks import Report
from robogui.workbench.export.report import build_report
from robogui.workbench.export.snapshot import Derive, Progress, Snapshot

Layout = Callable[[Report, Progress], bytes]

_LAYOUTS = {".pdf": report_pdf, ".html": report_html, ".htm": report_html}
_CONTENT = 0.6  # the share of the work that comes before the layout


def save_report(
    shot: Snapshot,
    path: Path,
    sections: Collection[str],
    full_dynamics: bool,
    progress: Progress,
    derive: Derive,
    lay_out: Callable[[Layout, Report, Progress], bytes] = operator.call,
) -> None:
    """`lay_out` may call the layout in another process."""

    def part(start: float, end: float) -> Progress:
        return lambda share, text: progress(start + share * (end - start), text)

    layout = _LAYOUTS[check_suffix(path, tuple(_LAYOUTS))]
    report = build_report(shot, part(0, _CONTENT), sections, full_dynamics, derive)
    data = lay_out(layout, report, part(_CONTENT, 1))
    progress(1.0, "Writing the file")
    write_file(path, data)

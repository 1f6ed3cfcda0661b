"""The File menu's exports."""

from robogui.ui.shell import Shell


def install(shell: Shell) -> None:
    def export() -> None:
        from robogui.ui.export.dialog import ExportDialog

        (shell.window.findChild(ExportDialog) or ExportDialog(shell)).begin()

    def report() -> None:
        from robogui.ui.export.report_dialog import ReportDialog

        (shell.window.findChild(ReportDialog) or ReportDialog(shell)).begin()

    shell.separator("File")
    hint = "Save or copy a figure, plots, formulas or an animation"
    shell.action("File", "Export figure…", export, tip=hint, shortcut="Ctrl+E", icon="export")
    hint = "Write the whole analysis as PDF or HTML"
    shell.action("File", "Report…", report, tip=hint, shortcut="Ctrl+R", icon="report")

"""A report as a file of whichever kind its name says."""

from collections.abc import Callable
from pathlib import Path

from ninefold.engine.project.disk import write_atomically
from ninefold.engine.report.parts import Report
from ninefold.engine.report.sheets import SHEET_WRITERS
from ninefold.gui.report.html import as_html
from ninefold.gui.report.pdf import as_pdf

KINDS = {"pdf": "PDF document", "html": "Web page", "xlsx": "Excel workbook", "csv": "CSV table"}


def write_report(
    report: Report, path: Path, on_progress: Callable[[float], None] = lambda _: None
) -> None:
    """Raises ProjectError."""
    suffix = path.suffix.lower()
    if suffix in SHEET_WRITERS:
        write_atomically(path, SHEET_WRITERS[suffix](report))
    else:
        write_atomically(path, (as_pdf if suffix == ".pdf" else as_html)(report, on_progress))

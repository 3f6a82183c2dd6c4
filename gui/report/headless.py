"""Painting a report from the command line, with no display."""

import sys
from pathlib import Path

from ninefold.engine.project.problems import refusal
from ninefold.engine.report.parts import Diagram, Report


def paint_without_display(content: Report | Diagram, path: Path) -> None:
    advice = "`python bootstrap.py` installs Qt's system libraries and a font, or names them"
    try:
        from PySide6.QtGui import QFontDatabase
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise refusal(
            "", None, "", f"needs Qt, which cannot be loaded ({error}): {advice}"
        ) from error
    from ninefold.gui.fonts import find_fonts
    from ninefold.gui.report.pictures import DiagramPicture
    from ninefold.gui.report.writing import write_report
    from ninefold.gui.results.pictures import save_picture

    if QApplication.instance() is None:
        is_native = sys.platform in ("win32", "darwin")  # There, no other platform finds the fonts.
        QApplication([] if is_native else ["ninefold", "-platform", "offscreen"])
    find_fonts()
    if not QFontDatabase.families():
        raise refusal("", None, "", f"needs a font, and this machine has none: {advice}")
    if isinstance(content, Diagram):
        save_picture(DiagramPicture(content.project, content.figures), path)
    else:
        write_report(content, path)

"""An unexpected exception: keep the document, write a log, and say so."""

import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from types import TracebackType

from PySide6.QtWidgets import QWidget

from ninefold.engine import VERSION
from ninefold.gui.recovery import data_folder
from ninefold.gui.widgets import ask


def catch_faults(parent: QWidget, keep_work: Callable[[], object]) -> None:
    told: set[str] = set()

    def handle(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        log, lines = data_folder() / "faults.log", "".join(traceback.format_exception(error))
        if lines in told:  # A fault in painting would otherwise bring a dialog for each frame.
            return
        told.add(lines)
        with suppress(OSError), log.open("a", encoding="utf-8") as file:
            file.write(f"{datetime.now():%Y-%m-%d %H:%M:%S}, Ninefold {VERSION}\n{lines}\n")
        with suppress(Exception):
            keep_work()
        detail = f"Your project is still open, and can be saved. The details are in {log}."
        ask(parent, f"Something unexpected went wrong: {kind.__name__}: {error}"[:400], detail)

    sys.excepthook = handle

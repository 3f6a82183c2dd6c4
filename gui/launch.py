"""Starting the window."""

import os
import signal
import sys
import threading
from pathlib import Path

_NO_DISPLAY = (
    "ninefold: there is no display to open the window on. Without one, use the command line: "
    "`ninefold solve FILE`, or in a checkout `python main.py solve FILE`."
)


def has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in names)


def open_window(path: Path | None) -> int:
    if not has_display():
        print(_NO_DISPLAY, file=sys.stderr)
        return 2
    try:
        from PySide6.QtCore import QSettings, QTimer
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        advice = "On Linux, `python bootstrap.py` installs Qt's system libraries, or names them."
        print(f"ninefold: Qt cannot be loaded: {error}. {advice}", file=sys.stderr)
        return 2
    application = QApplication(sys.argv[:1])
    application.setOrganizationName("Ninefold")
    application.setApplicationName("Ninefold")
    from ninefold.gui.compiling import COMPILER
    from ninefold.gui.faults import catch_faults
    from ninefold.gui.theme import apply_theme
    from ninefold.gui.window import Window

    apply_theme(str(QSettings().value("theme", "system")))
    window = Window()
    catch_faults(window, window.files.autosave.flush)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    window.show()
    window.canvas.setFocus()
    QTimer.singleShot(0, lambda: window.start(path))
    status = application.exec()
    COMPILER.close()
    QSettings().sync()
    if any(thread.daemon for thread in threading.enumerate()):
        os._exit(status)  # A thread still inside numba would crash the interpreter's shutdown.
    return status

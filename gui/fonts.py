"""Fonts on Windows, where Qt's offscreen platform does not look for them."""

import os
import sys
from pathlib import Path

from PySide6.QtGui import QFont, QFontDatabase, QGuiApplication

_FAMILIES = ("Segoe UI", "DejaVu Sans", "Arial")
_REGISTERED = r"SOFTWARE\Microsoft\Windows NT\CurrentVersion\Fonts"


def _installed(name: str) -> Path | None:
    if sys.platform == "win32":
        import winreg

        try:
            with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, _REGISTERED) as key:
                file, _ = winreg.QueryValueEx(key, f"{name} (TrueType)")
        except OSError:
            return None
        return Path(os.environ["WINDIR"], "Fonts", file)  # An absolute `file` stands by itself.
    return None


def find_fonts() -> None:
    """Call it once there is an application. It does nothing where Qt has fonts."""
    for family in _FAMILIES:
        if QFontDatabase.families():
            return
        for path in filter(None, map(_installed, (family, f"{family} Bold"))):
            QFontDatabase.addApplicationFont(str(path))
            QGuiApplication.setFont(QFont(family, 9))

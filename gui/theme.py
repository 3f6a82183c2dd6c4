"""Colours and icons, in light and dark."""

from html import escape
from typing import NamedTuple

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from ninefold.engine.core.folders import ASSETS
from ninefold.gui.fonts import find_fonts


class Colours(NamedTuple):
    window: str
    paper: str
    card: str
    ink: str
    faint: str
    rule: str
    accent: str
    good: str
    warning: str
    bad: str
    violet: str

    def series(self, index: int) -> QColor:
        cycle = self.accent, self.good, self.warning, self.violet, self.bad, self.faint
        return QColor(cycle[index % len(cycle)])


LIGHT = Colours(
    window="#f1f3f6",
    paper="#ffffff",
    card="#f8fafd",
    ink="#1b2430",
    faint="#626d7d",
    rule="#c9d0da",
    accent="#1d63c9",
    good="#157a45",
    warning="#a85d00",
    bad="#c4262e",
    violet="#7b45c2",
)
DARK = Colours(
    window="#242930",
    paper="#191d23",
    card="#262d37",
    ink="#e4e8ee",
    faint="#9aa5b5",
    rule="#434c59",
    accent="#62a3ff",
    good="#52c58a",
    warning="#f0b04f",
    bad="#ff7b80",
    violet="#b994f2",
)


def colours() -> Colours:
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


def tint(colour: str | QColor, alpha: int) -> QColor:
    tinted = QColor(colour)
    tinted.setAlpha(alpha)
    return tinted


def apply_theme(name: str) -> None:
    """`name` is light, dark or system."""
    find_fonts()
    QApplication.setStyle("Fusion")
    QApplication.setPalette(QPalette())
    scheme = QGuiApplication.styleHints().colorScheme()
    is_dark = scheme == Qt.ColorScheme.Dark or colours() is DARK
    own = {"light": LIGHT, "dark": DARK}.get(name, DARK if is_dark else LIGHT)
    palette, role = QPalette(QColor(own.window), QColor(own.window)), QPalette.ColorRole
    for roles, colour in (
        ((role.Base, role.HighlightedText, role.ToolTipBase), own.paper),
        ((role.AlternateBase, role.Button), own.card),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), own.ink),
        ((role.Highlight, role.Link, role.Accent), own.accent),
        ((role.PlaceholderText,), own.faint),
        ((role.Mid,), own.rule),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, tint(own.faint, 150))
    QApplication.setPalette(palette)


def icon(name: str, colour: str | None = None) -> QIcon:
    drawing = (ASSETS / "icons" / f"{name}.svg").read_text(encoding="utf-8")
    drawing = drawing.replace("currentColor", colour or colours().ink)
    renderer, made = QSvgRenderer(QByteArray(drawing.encode())), QIcon()
    for size in (18, 36, 128):
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        made.addPixmap(pixmap)
        faded = QPixmap(pixmap)
        with QPainter(faded) as painter:
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceIn)
            painter.fillRect(faded.rect(), tint(colours().faint, 110))
        made.addPixmap(faded, QIcon.Mode.Disabled)
    return made


def tip(text: str) -> str:
    """A tooltip that shows `text` as it is, wrapped. Qt would guess whether it is markup."""
    return f"<p>{escape(text).replace(chr(10), '<br>')}</p>" if text else ""


def scalable_font(pixels: int, is_bold: bool = False) -> QFont:
    """Without hinting, so that a text keeps its proportions at any zoom and on paper."""
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(is_bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font

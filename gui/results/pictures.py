"""Anything that can draw itself, as SVG or PNG."""

from html import escape
from pathlib import Path
from typing import Protocol

from PySide6.QtCore import QBuffer, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QFontInfo, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from ninefold.engine.core.formats import well_formed
from ninefold.engine.project.disk import write_atomically
from ninefold.gui.dialogs import path_to_save, reporting_failure

_MOST_PIXELS = 60e6


class Picture(Protocol):
    width: float
    height: float

    def draw(self, painter: QPainter, area: QRectF) -> None: ...


def screen_resolution() -> int:
    """Any device must have this one, or text comes out at another scale than its plot."""
    return QWidget().logicalDpiX()


def _paint(picture: Picture, device: QImage | QSvgGenerator, scale: float) -> None:
    with QPainter(device) as painter:
        painter.setRenderHints(
            QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing
        )
        area = QRectF(0, 0, picture.width * scale, picture.height * scale)
        painter.fillRect(area, Qt.GlobalColor.white)
        picture.draw(painter, area)


def as_svg(picture: Picture) -> bytes:
    buffer, generator = QBuffer(), QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setResolution(screen_resolution())
    generator.setSize(QSize(int(picture.width), int(picture.height)))
    generator.setViewBox(QRectF(0, 0, picture.width, picture.height))
    generator.setTitle("Ninefold")
    generator.setDescription("")
    _paint(picture, generator, 1.0)
    # Qt names the font that it asked for, such as "Sans Serif", which no browser knows.
    family = f'font-family="{escape(QFontInfo(QFont()).family())}, Verdana, sans-serif"'
    named = f'font-family="{escape(QFont().family())}"'
    drawing = bytes(buffer.data().data()).decode(errors="replace")
    return well_formed(drawing.replace(named, family)).encode()


def as_png(picture: Picture) -> bytes:
    area = picture.width * picture.height
    scale = min(2.0, (_MOST_PIXELS / area) ** 0.5, 30_000 / max(picture.width, picture.height))
    size = QSize(max(int(picture.width * scale), 1), max(int(picture.height * scale), 1))
    image, buffer = QImage(size, QImage.Format.Format_RGB32), QBuffer()
    image.setDotsPerMeterX(round(screen_resolution() / 0.0254))
    image.setDotsPerMeterY(image.dotsPerMeterX())
    _paint(picture, image, scale)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def save_picture(picture: Picture, path: Path) -> None:
    write_atomically(path, (as_png if path.suffix.lower() == ".png" else as_svg)(picture))


def export_picture(parent: QWidget, name: str, picture: Picture) -> None:
    if path := path_to_save(
        parent, "Save picture", name, {"svg": "SVG drawing", "png": "PNG image"}
    ):
        with reporting_failure(parent, path):
            save_picture(picture, path)

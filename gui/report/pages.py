"""A4 pages that are filled from the top: text, tables and pictures."""

from collections.abc import Sequence
from functools import cache

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPageLayout, QPageSize, QPainter, QPdfWriter

from ninefold.engine.report.parts import Table, text_of
from ninefold.gui.report.pictures import PAGE_WIDTH
from ninefold.gui.results.pictures import Picture, screen_resolution
from ninefold.gui.theme import LIGHT, scalable_font

HEIGHT = 985.0
_CELL, _PADDING, _NARROWEST_TEXT = 10, 5.0, 125.0
_WRAP = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignAbsolute
_ANYWHERE = Qt.TextFlag.TextWrapAnywhere | Qt.AlignmentFlag.AlignAbsolute
_LONGEST_CELL = 1_200

_font = cache(scalable_font)


class Pages:
    """Lengths are in units of which the text is `PAGE_WIDTH` wide: about a 96th of an inch."""

    def __init__(self, title: str) -> None:
        self._title, self._buffer = title, QBuffer()
        self._buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        self._writer = writer = QPdfWriter(self._buffer)
        writer.setResolution(screen_resolution())
        writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        writer.setPageMargins(QMarginsF(15, 15, 15, 10), QPageLayout.Unit.Millimeter)
        writer.setTitle(title)
        writer.setCreator("Ninefold")
        self._painter = QPainter(writer)
        self._painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        self._painter.scale(writer.width() / PAGE_WIDTH, writer.width() / PAGE_WIDTH)
        self._page, self.y = 1, 0.0

    def finish(self) -> bytes:
        self._foot()
        self._painter.end()
        return bytes(self._buffer.data().data())

    def _foot(self) -> None:
        line, font = QRectF(0, HEIGHT + 16, PAGE_WIDTH, 16), _font(9)
        title = QFontMetricsF(font).elidedText(self._title, Qt.TextElideMode.ElideRight, 560)
        self._write(line, title, font, LIGHT.faint, Qt.AlignmentFlag.AlignAbsolute)
        self._write(line, f"Page {self._page}", font, LIGHT.faint, Qt.AlignmentFlag.AlignRight)

    def make_room(self, height: float) -> bool:
        """Returns whether it took a new page."""
        if self.y == 0 or self.y + height <= HEIGHT:
            return False
        self._foot()
        self._writer.newPage()
        self._page, self.y = self._page + 1, 0.0
        return True

    def _write(self, box: QRectF, words: str, font: QFont, colour: str, flags: int) -> None:
        self._painter.setFont(font)
        self._painter.setPen(QColor(colour))
        self._painter.drawText(box, flags | Qt.TextFlag.TextDontClip, words)

    def _fit(self, words: str, font: QFont, width: float) -> tuple[float, int]:
        """The height that the words take, and the flags that wrap them."""
        metrics = QFontMetricsF(font, self._writer)
        if "\n" not in words and metrics.horizontalAdvance(words) <= width:
            return metrics.height(), Qt.AlignmentFlag.AlignAbsolute
        for flags in (_WRAP, _ANYWHERE):
            box = metrics.boundingRect(QRectF(0, 0, width, 1e6), flags, words)
            if box.width() <= width + 1:
                break
        return box.height(), flags

    def text(
        self, words: str, pixels: int = 11, colour: str = LIGHT.ink, *, is_bold: bool = False
    ) -> None:
        font = _font(pixels, is_bold)
        height, flags = self._fit(words, font, PAGE_WIDTH)
        if height > HEIGHT / 2:
            cut = words.rfind(" ", len(words) // 4, len(words) // 2) + 1 or len(words) // 2
            for half in (words[:cut], words[cut:]):
                self.text(half, pixels, colour, is_bold=is_bold)
            return
        self.make_room(height)
        self._write(QRectF(0, self.y, PAGE_WIDTH, height), words, font, colour, flags)
        self.y += height + 5

    def rule(self) -> None:
        self._painter.fillRect(QRectF(0, self.y - 3, PAGE_WIDTH, 0.7), QColor(LIGHT.rule))
        self.y += 4

    def picture(self, picture: Picture, scale: float = 1.0) -> None:
        width, height = picture.width * scale, picture.height * scale
        self.make_room(height)
        self._painter.save()
        picture.draw(self._painter, QRectF((PAGE_WIDTH - width) / 2, self.y, width, height))
        self._painter.restore()
        self.y += height + 8

    def table(self, table: Table) -> None:
        """One that is too wide is cut into several, each with the first column."""
        rows = [[text_of(cell)[:_LONGEST_CELL] for cell in row] for row in table.rows]
        plain, bold = (
            QFontMetricsF(_font(_CELL, is_bold), self._writer) for is_bold in (False, True)
        )
        wanted, least = [], []
        for column, header in enumerate(table.headers):
            longest = sorted({row[column] for row in rows}, key=len)[-12:]
            body = max(map(plain.horizontalAdvance, longest), default=0.0)
            word = max(map(bold.horizontalAdvance, header.split()), default=0.0)
            whole = bold.horizontalAdvance(header)
            wanted.append(max(body, whole) + 2 * _PADDING + 1)
            least.append(min(max(body, word, whole / 2.5), _NARROWEST_TEXT) + 2 * _PADDING + 1)
        groups = [[0]]
        for column in range(1, len(wanted)):
            if sum(least[c] for c in [*groups[-1], column]) > PAGE_WIDTH:
                groups.append([0])
            groups[-1].append(column)
        for group in groups:
            spare, wish = (
                PAGE_WIDTH - sum(least[c] for c in group),
                sum(wanted[c] - least[c] for c in group),
            )
            widths = [
                least[c] + (wanted[c] - least[c]) * min(spare / (wish or 1), 1) for c in group
            ]
            aligns = [Qt.AlignmentFlag.AlignRight if table.is_numeric(c) else 0 for c in group]
            self._grid(
                [table.headers[c] for c in group],
                [[row[c] for c in group] for row in rows],
                widths,
                aligns,
            )

    def _grid(
        self, headers: list[str], rows: list[list[str]], widths: list[float], aligns: Sequence[int]
    ) -> None:
        def line(cells: list[str], font: QFont, is_shaded: bool) -> None:
            fits = [
                self._fit(cell, font, width - 2 * _PADDING)
                for cell, width in zip(cells, widths, strict=True)
            ]
            height, x = max(height for height, _ in fits) + 4, 0.0
            if self.make_room(height) and cells is not headers:
                head()
            if is_shaded:
                self._painter.fillRect(QRectF(0, self.y, sum(widths), height), QColor(LIGHT.window))
            for cell, width, (_, flags), align in zip(cells, widths, fits, aligns, strict=True):
                box = QRectF(x + _PADDING, self.y + 2, width - 2 * _PADDING, height)
                self._write(box, cell, font, LIGHT.ink, flags | align)
                x += width
            self.y += height

        def head() -> None:
            line(headers, _font(_CELL, True), False)
            self._painter.fillRect(QRectF(0, self.y - 0.7, sum(widths), 0.7), QColor(LIGHT.faint))

        self.make_room(32 + 17 * (len(rows) if len(rows) < 12 else 3))
        head()
        for index, row in enumerate(rows):
            line(row, _font(_CELL), bool(index % 2))
        self.y += 10

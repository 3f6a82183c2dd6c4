"""What a design takes of each limit."""

from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ninefold.engine.core import formats
from ninefold.engine.project.data import Project
from ninefold.engine.project.design import fits
from ninefold.engine.project.figures import Figures
from ninefold.gui.theme import colours, tint, tip

_MOST_BARS = 4


class Use(NamedTuple):
    name: str
    amounts: str
    share: float
    is_broken: bool


class UseBars(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.uses: list[Use] = []
        self._is_stale = False

    def display(self, project: Project, figures: Figures | None, is_stale: bool) -> None:
        uses = []
        for resource in project.resources if figures else ():
            use, limit = figures.use.get(resource.name, 0.0) if figures else 0.0, resource.limit
            if use or limit is not None:
                amounts = " / ".join(
                    formats.amount_text(x, 7) for x in (use, limit) if x is not None
                )
                share = 0.0 if limit is None else min(use / limit, 1.0) if limit else float(use > 0)
                is_broken = not fits(use, limit)
                uses.append(
                    Use(resource.name, f"{amounts} {resource.unit}".strip(), share, is_broken)
                )
        self.setToolTip(tip("\n".join(f"{use.name}: {use.amounts}" for use in uses)))
        if len(uses) > _MOST_BARS:
            uses.sort(key=lambda use: (not use.is_broken, -use.share))
            uses[_MOST_BARS:] = [Use(f"{len(uses) - _MOST_BARS} more…", "", 0.0, False)]
        self.uses, self._is_stale = uses, is_stale
        self.setFixedHeight(len(uses) * (self.fontMetrics().height() + 3))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        own, metrics, pitch = colours(), self.fontMetrics(), self.fontMetrics().height() + 3
        left = min(max([0, *(metrics.horizontalAdvance(u.name) for u in self.uses)]), 110) + 10
        right = max([0, *(metrics.horizontalAdvance(u.amounts) for u in self.uses)]) + 10
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for index, use in enumerate(self.uses):
                line = QRectF(0, index * pitch, self.width(), pitch)
                marked = own.faint if self._is_stale else own.bad if use.is_broken else None
                painter.setPen(QColor(marked or own.ink))
                name = metrics.elidedText(use.name, Qt.TextElideMode.ElideRight, left - 8)
                middle = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignAbsolute
                painter.drawText(line, middle | Qt.AlignmentFlag.AlignLeft, name)
                painter.drawText(line, middle | Qt.AlignmentFlag.AlignRight, use.amounts)
                track = QRectF(left, line.center().y() - 4, max(self.width() - left - right, 0), 8)
                painter.setPen(Qt.PenStyle.NoPen)
                for share, colour in (
                    (1.0, tint(own.rule, 150)),
                    (use.share, marked or own.accent),
                ):
                    painter.setBrush(QColor(colour))
                    part = track.adjusted(0, 0, (share - 1) * track.width(), 0)
                    if use.share:
                        painter.drawRoundedRect(part, 4, 4)

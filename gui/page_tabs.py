"""The tabs of the whole pages, drawn so as not to be taken for those of the tables."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QTabBar, QTabWidget

from ninefold.gui.theme import colours, tint

_PADDING, _UNDERLINE = QSize(40, 14), 3


class _Bar(QTabBar):
    def __init__(self) -> None:
        super().__init__(drawBase=False, expanding=False)
        font = self.font()
        font.setBold(True)
        self.setFont(font)

    def tabSizeHint(self, index: int) -> QSize:
        return self.fontMetrics().size(0, self.tabText(index)) + _PADDING

    def paintEvent(self, event: QPaintEvent) -> None:
        own = colours()
        with QPainter(self) as painter:
            painter.fillRect(0, self.height() - 1, self.width(), 1, QColor(own.rule))
            for index in range(self.count()):
                area, is_current = self.tabRect(index), index == self.currentIndex()
                if is_current:
                    painter.fillRect(area, tint(own.accent, 36 if self.hasFocus() else 0))
                    line = area.adjusted(0, area.height() - _UNDERLINE, 0, 0)
                    painter.fillRect(line, QColor(own.accent))
                painter.setPen(QColor(own.accent if is_current else own.faint))
                painter.drawText(area, Qt.AlignmentFlag.AlignCenter, self.tabText(index))


class PageTabs(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setTabBar(_Bar())
        self.setDocumentMode(True)
        self.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tabBar().setAccessibleName("Pages")

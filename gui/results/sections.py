"""Sections in the window: their texts, tables and charts, one below another."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QScrollArea, QWidget

from ninefold.engine.project.data import Project
from ninefold.engine.report.charts import Chart
from ninefold.engine.report.parts import Alert, Bullet, Note, Section, Table
from ninefold.gui.results.plot import Plot
from ninefold.gui.results.table import TableView
from ninefold.gui.theme import colours
from ninefold.gui.widgets import Label, column, discard, holding

_OFFER = Note("Double-click a row, or press Enter on it, to take that design.")
_Offers = Sequence[Callable[[Project], Project]]
_LEAST_CHART, _BAR_AXES, _BAR_ROW = 260, 80, 20


class _Title(str):
    pass


_Shown = str | Table | Chart


def _parts_of(section: Section) -> Iterator[_Shown]:
    """The diagram is left to the Design page."""
    yield _Title(section.title)
    for part in section.parts:
        if isinstance(part, Table | Chart) or (isinstance(part, str) and part):
            yield part
    if section.offers:
        yield _OFFER


class SectionView(QScrollArea):
    """`offered` gives a function that puts the design that the user picked into a project."""

    offered = Signal(object)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setAccessibleName("Results")
        self.sections: Sequence[Section] = ()
        self.widgets: list[QWidget] = []
        self._kinds: list[type] = []
        self._offers: list[_Offers] = []
        self._stack = column(margin=2)
        self._stack.setSpacing(8)
        self._stack.addStretch(0)
        self.setWidget(holding(self._stack))

    @property
    def text(self) -> str:
        return "\n".join(widget.text() for widget in self.widgets if isinstance(widget, Label))

    @property
    def tables(self) -> list[TableView]:
        return [widget for widget in self.widgets if isinstance(widget, TableView)]

    @property
    def plots(self) -> list[Plot]:
        return [widget for widget in self.widgets if isinstance(widget, Plot)]

    def display(self, sections: Sequence[Section]) -> None:
        """The widgets stay while the kinds of part do, as they do in a live simulation."""
        parts = [(part, section.offers) for section in sections for part in _parts_of(section)]
        self.sections, self._offers = sections, [offers for _, offers in parts]
        if (kinds := [type(part) for part, _ in parts]) != self._kinds:
            self._rebuild(kinds)
        for widget, (part, _) in zip(self.widgets, parts, strict=True):
            if isinstance(widget, TableView) and isinstance(part, Table):
                widget.display(part)
            elif isinstance(widget, Plot) and isinstance(part, Chart):
                _show_chart(widget, part)
            elif isinstance(widget, Label) and isinstance(part, str):
                _show_words(widget, part)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and "sections" in vars(self):
            self.display(self.sections)
        super().changeEvent(event)

    def _rebuild(self, kinds: list[type]) -> None:
        for widget in self.widgets:
            self._stack.removeWidget(widget)
            discard(widget)
        self._kinds = kinds
        self.widgets = [self._widget(index, kind) for index, kind in enumerate(kinds)]
        previous: QWidget = self
        for index, widget in enumerate(self.widgets):
            self._stack.insertWidget(index, widget, 0 if isinstance(widget, Label) else 1)
            if isinstance(widget, TableView):
                QWidget.setTabOrder(previous, widget)
                previous = widget
        self.verticalScrollBar().setValue(0)

    def _widget(self, index: int, kind: type) -> QWidget:
        offer = partial(self._offer, index)
        if issubclass(kind, Table):
            table = TableView()
            table.activated.connect(lambda cell: offer(cell.row()))
            return table
        if issubclass(kind, Chart):
            plot = Plot()
            plot.picked.connect(lambda _, point: offer(point))
            return plot
        label = Label(wraps=True, scale=1.25 if kind is _Title else 1.0)
        label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        return label

    def _offer(self, part: int, index: int) -> None:
        if 0 <= index < len(offers := self._offers[part]):
            self.offered.emit(offers[index])


def _show_chart(plot: Plot, chart: Chart) -> None:
    plot.display(chart)
    bars = _BAR_AXES + _BAR_ROW * len(chart.categories)
    plot.setMinimumHeight(bars if chart.categories else _LEAST_CHART)
    plot.setMaximumHeight(int(1.5 * bars) if chart.categories else 3 * _LEAST_CHART)


def _show_words(label: Label, words: str) -> None:
    own = colours()
    colour = {Alert: own.warning, Note: own.faint}.get(type(words))
    label.say(f"•  {words}" if isinstance(words, Bullet) else str(words), colour)

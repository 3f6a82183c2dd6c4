"""Draws a chart with pyqtgraph."""

from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QMenu

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.formats import amount_text, shortened
from ninefold.engine.report.charts import Chart, Scale, Series, Zone
from ninefold.gui.results.axes import Axis, placed_on
from ninefold.gui.results.pictures import export_picture
from ninefold.gui.theme import LIGHT, Colours, colours, tint

_Span = tuple[float, float]
_REACH = 12
_SHADES = 24
_LONGEST_NAME = 30
# The share of the axis that is kept free for the texts at the ends of the bars.
_ROOM_FOR_TEXTS = 0.22


class Plot(pg.PlotWidget):
    """Without `own` colours it follows the window's. Signals give a series and a point in it."""

    hovered = Signal(int, int)
    picked = Signal(int, int)

    def __init__(self, own: Colours | None = None) -> None:
        axes = {side: Axis(side) for side in ("left", "bottom")}
        super().__init__(axisItems=axes, enableMenu=False)
        self.chart = Chart("", "", "")
        self._axes, self._own = axes, own
        self._points: dict[int, tuple[Floats, Floats]] = {}
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setAntialiasing(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        self.getPlotItem().layout.setContentsMargins(2, 2, 14, 2)
        self.display(self.chart)

    def display(self, chart: Chart) -> None:
        self.chart, own = chart, self._own or colours()
        self.clear()
        self._points = {}
        self.setBackground(own.paper)
        self.setAccessibleName(chart.title or chart.y_label or chart.x_label)
        for axis, label, scale in zip(
            self._axes.values(),
            (chart.y_label, chart.x_label),
            (chart.y_scale, chart.x_scale),
            strict=True,
        ):
            axis.kind, axis.picture = scale, None
            axis.setPen(own.rule)
            axis.setTextPen(own.faint)
            axis.setLabel(escape(label) or None, color=own.faint)
            axis.setVisible(bool(chart.series))
        rows = [
            (-index, shortened(name, _LONGEST_NAME)) for index, name in enumerate(chart.categories)
        ]
        self._axes["left"].setTicks([rows] if rows else None)
        has_grid = bool(chart.series) and not any(series.texts for series in chart.series)
        self.showGrid(has_grid, has_grid and not rows, 0.45)
        self.setTitle(self._caption(own), justify="left", color=own.ink)
        self.getPlotItem().titleLabel.setMinimumWidth(0)
        self.getViewBox().disableAutoRange()
        drawn = [self._draw(index, series, own) for index, series in enumerate(chart.series)]
        if drawn:
            xs, ys = (_span(np.concatenate(part)) for part in zip(*drawn, strict=True))
            if any(series.texts for series in chart.series):
                xs = xs[0], xs[1] + _ROOM_FOR_TEXTS * (xs[1] - xs[0])
            self.setRange(xRange=xs, yRange=ys, padding=0.05)
            for zone in chart.zones:
                self._shade(zone, xs, ys, own)

    def _shade(self, zone: Zone, xs: _Span, ys: _Span, own: Colours) -> None:
        """The data set the range, so only the part of a zone that they reach is seen."""
        is_upright = zone.axis == "x"
        scale, (least, most) = (self.chart.x_scale, xs) if is_upright else (self.chart.y_scale, ys)
        margin = 0.05 * (most - least)
        ends = placed_on(scale, np.clip([zone.low, zone.high], _least_on(scale), 1e300).tolist())
        low, high = max(ends.min(), least - margin), min(ends.max(), most + margin)
        if low > high:
            return
        colour = own.series(zone.colour)
        if zone.low == zone.high:
            pen = pg.mkPen(colour, style=Qt.PenStyle.DashLine)
            item = pg.InfiniteLine(low, 90 if is_upright else 0, pen)
        else:
            side = "vertical" if is_upright else "horizontal"
            item = pg.LinearRegionItem(
                (low, high), side, tint(colour, 30), pg.mkPen(None), movable=False
            )
        label = pg.TextItem(zone.label, colour, anchor=(0, 0) if is_upright else (1, 0))
        label.setPos(*(low, ys[1]) if is_upright else (xs[1], high))
        for each in (item, label):
            each.setZValue(-1)
            self.addItem(each, ignoreBounds=True)

    def _caption(self, own: Colours) -> str:
        """The title, then the legend, which would hide data if it lay on the plot."""
        marks = {"points": "●", "ring": "○", "bars": "■", "dashed": "╍", "dashed steps": "╍"}
        parts = [f"<b>{escape(self.chart.title)}</b>"] * bool(self.chart.title)
        for series in self.chart.series:
            mark = marks.get(series.style, "━")
            if len(series.shades):
                low, high = (amount_text(f(series.shades), 4) for f in (min, max))
                ramp = "".join(f'<font color="{c.name()}">●</font>' for c in _ramp()[::5])
                parts.append(f"{escape(self.chart.shade_label)} {low} {ramp} {high}")
            elif series.label:
                colour = own.series(series.colour).name()
                label = escape(shortened(series.label, _LONGEST_NAME + 6))
                parts.append(f'<font color="{colour}">{mark}</font> {label}')
        words = " &nbsp; ".join(parts)
        return f'<span style="font-size: {self.font().pointSizeF():.0f}pt">{words}</span>'

    def _draw(self, index: int, series: Series, own: Colours) -> tuple[Floats, Floats]:
        """Returns the places that must be in sight."""
        colour, chart = own.series(series.colour), self.chart
        if series.style == "bars":
            return self._draw_bars(series, own)
        x, y = placed_on(chart.x_scale, series.x), placed_on(chart.y_scale, series.y)
        known = np.isfinite(x + y)
        if series.style == "band":
            base = placed_on(chart.y_scale, series.base)
            known &= np.isfinite(base)
            edges = [pg.PlotCurveItem(x[known], edge[known]) for edge in (base, y)]
            self.addItem(pg.FillBetweenItem(*edges, brush=tint(colour, 45)))
            return x, np.append(y, base)
        if series.style in ("points", "ring"):
            look: dict[str, Any] = {"size": 7, "brush": colour, "pen": pg.mkPen(None)}
            if series.style == "ring":
                look = {"size": 15, "brush": pg.mkBrush(None), "pen": pg.mkPen(colour, width=2)}
            else:
                self._points[index] = x, y
            if len(series.shades):
                shades, brushes = np.asarray(series.shades), [pg.mkBrush(c) for c in _ramp()]
                levels = (shades - shades.min()) / (np.ptp(shades) or 1.0) * (_SHADES - 1)
                look["brush"] = [brushes[level] for level in levels[known].round().astype(int)]
            self.addItem(pg.ScatterPlotItem(x[known], y[known], antialias=True, **look))
            return x, y
        x, y = x[known], y[known]
        if "steps" in series.style and len(x):
            if len(x) < 40 and series.style == "steps":
                self.addItem(pg.ScatterPlotItem(x, y, size=5, brush=colour, pen=pg.mkPen(None)))
            end = placed_on(chart.x_scale, [series.end]) if series.end else x[-1:]
            x, y = np.append(x.repeat(2)[1:], end), y.repeat(2)
        dashes = Qt.PenStyle.DashLine if "dashed" in series.style else Qt.PenStyle.SolidLine
        self.addItem(
            pg.PlotCurveItem(x, y, pen=pg.mkPen(colour, width=2, style=dashes), antialias=True)
        )
        return x, y

    def _draw_bars(self, series: Series, own: Colours) -> tuple[Floats, Floats]:
        scale = self.chart.x_scale
        heights, ends = -np.asarray(series.x, np.float64), placed_on(scale, series.y)
        starts = placed_on(scale, series.base or [0.0] * len(ends))
        if not series.base and scale != "linear":  # There is no 0: begin at a power of ten.
            every = placed_on(scale, [y for each in self.chart.series for y in each.y])
            starts[:] = np.ceil(_span(every)[0]) - 1
        known = np.isfinite(starts + ends)
        if known.any():
            spans = {"x0": starts[known], "x1": ends[known], "y": heights[known]}
            look = {"brush": own.series(series.colour), "pen": pg.mkPen(None)}
            self.addItem(pg.BarGraphItem(**spans, height=series.thickness, **look))
        for words, end, height in zip(series.texts, ends, heights, strict=False):
            if np.isfinite(end):
                self.addItem(label := pg.TextItem(words, own.ink, anchor=(0, 0.5)))
                label.setPos(end, height)
        reach = series.thickness / 2 + 0.05
        return np.append(starts, ends), np.append(heights + reach, heights - reach)

    def position_of(self, series: int, point: int) -> QPointF:
        x, y = self._points[series]
        return QPointF(
            self.mapFromScene(self.getViewBox().mapViewToScene(QPointF(x[point], y[point])))
        )

    def _nearest(self, position: QPointF) -> tuple[int, int]:
        box = self.getViewBox()
        at, (wide, high) = (
            box.mapSceneToView(self.mapToScene(position.toPoint())),
            box.viewPixelSize(),
        )
        best, least = (-1, -1), float(_REACH)
        for index, (x, y) in self._points.items():
            distances = np.nan_to_num(np.hypot((x - at.x()) / wide, (y - at.y()) / high), nan=1e9)
            if len(distances) and distances.min() < least:
                best, least = (index, int(distances.argmin())), distances.min()
        return best

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._points:
            self.hovered.emit(*self._nearest(event.position()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (
            event.button() == Qt.MouseButton.LeftButton
            and (hit := self._nearest(event.position()))[0] >= 0
        ):
            self.picked.emit(*hit)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Save as SVG or PNG…", self.export)
        menu.popup(event.globalPos())

    def export(self) -> None:
        export_picture(self, self.chart.title or "plot", ChartPicture(self.chart))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and "chart" in vars(self):
            self.display(self.chart)


def _ramp() -> list[QColor]:
    return [pg.colormap.get("viridis").map(x, "qcolor") for x in np.linspace(0.08, 0.92, _SHADES)]


def _least_on(scale: Scale) -> float:
    return -1e300 if scale == "linear" else 1e-300


def _span(places: Floats) -> _Span:
    places = places[np.isfinite(places)]
    low, high = (float(places.min()), float(places.max())) if len(places) else (0.0, 1.0)
    margin = max(abs(high), 1.0) * 0.05 if high - low <= 1e-9 * abs(high) else 0.0
    return low - margin, high + margin


class ChartPicture:
    """A chart on white, for a file or a page."""

    def __init__(self, chart: Chart, width: float = 680, height: float = 0) -> None:
        self._chart = chart
        self.width = width
        row = 19 * max(len(chart.series), 1) if any(s.texts for s in chart.series) else 19
        self.height = height or (85.0 + row * len(chart.categories) if chart.categories else 260.0)

    def draw(self, painter: QPainter, area: QRectF) -> None:
        plot = Plot(LIGHT)
        plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        plot.resize(int(self.width), int(self.height))
        plot.display(self._chart)
        plot.show()
        for _ in range(3):  # An axis learns its width by being drawn.
            plot.grab()
            plot.getPlotItem().layout.activate()
        for item in plot.scene().items():
            if hasattr(item, "setExportMode"):
                item.setExportMode(True, {"antialias": True, "resolutionScale": 1.0})
        plot.scene().prepareForPaint()
        plot.scene().render(painter, area, plot.sceneRect())
        plot.close()
        plot.deleteLater()

"""Axes that show logarithms, or nines, with labels that a reader can use."""

import re
from collections.abc import Sequence
from decimal import Decimal
from math import ceil, floor, log10

import numpy as np
import pyqtgraph as pg

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.formats import EXACT, complement_text, decimal_text
from ninefold.engine.report.charts import Scale

_SIGNS = {"linear": 0, "log": 1, "nines": -1}


def placed_on(scale: Scale, values: Sequence[float]) -> Floats:
    """Where values lie along an axis; NaN where they have no place on it."""
    data = np.asarray(values, np.float64)
    with np.errstate(divide="ignore", invalid="ignore"):
        places = _SIGNS[scale] * np.log10(data) if _SIGNS[scale] else data
    return np.where(np.isfinite(places), places, np.nan)


def _round_steps(low: float, high: float, count: int) -> list[float]:
    if not high - low > 1e-13 * abs(high):
        return [low]
    unit = 10.0 ** floor(log10((high - low) / count))
    step = next(unit * m for m in (1, 2, 5, 10) if unit * m * count >= high - low)
    return [index * step for index in range(ceil(low / step), floor(high / step) + 1)]


class Axis(pg.AxisItem):
    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=-4)
        self.kind: Scale = "linear"
        self.enableAutoSIPrefix(False)
        if side == "left":  # Or the label of a tick at the very end is dropped.
            self.setStyle(hideOverlappingLabels=False)

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        room = 32 if self.orientation == "left" else 80 if self.kind == "nines" else 55
        count = min(max(int(size / room), 4), 10)
        if not (sign := _SIGNS[self.kind]):
            return [(1.0, _round_steps(low, high, count))]
        low, high = sorted(min(max(sign * end, -305.0), 305.0) for end in (low, high))
        if high - low < 0.9:
            values = _round_steps(10**low, 10**high, count)
        elif (high - low) * 2.5 <= count:
            values = [m * 10.0**e for e in range(floor(low), ceil(high)) for m in (1, 2, 5)]
        elif high - low < 2.2:
            values = [m * 10.0**e for e in range(floor(low), ceil(high)) for m in (1, 3)]
        else:
            values = [
                10.0**e for e in range(ceil(low), floor(high) + 1, ceil((high - low) / count))
            ]
        values = [x for x in values if x > 0 and low <= log10(x) <= high and (sign > 0 or x <= 1)]
        return [(1.0, [sign * log10(x) for x in values])]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._label(place) for place in values]

    def _label(self, place: float) -> str:
        value = 10 ** (_SIGNS[self.kind] * place) if _SIGNS[self.kind] else place
        if self.kind != "nines":
            rounded = float(f"{value:.10g}")
            return re.sub(
                r"e\+?(-?)0?", r"e\1", f"{rounded:,.7g}" if rounded < 1e7 else f"{rounded:g}"
            )
        if value < 0.9e-7:
            return f"1 − {complement_text(value, 6)}"
        return decimal_text(EXACT.subtract(1, Decimal(f"{value:.8g}")))

"""The options that a node of the search has left, where a tunable one is a cell: a range of p."""

from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.models.tables import TableMaker
from ninefold.engine.project.data import Choice

_FIXED = -1
# A cell narrower than this, in logits, is lost in the rounding of its figures.
_NARROWEST = 1e-11


class Cells(NamedTuple):
    """A row for each, sorted by block, option and p. `keys` are a loss and uses that none beats.

    An option is a component with its n, or a fixed option. `lows` and `highs` are logits.
    """

    blocks: Ints
    options: Ints
    lows: Floats
    highs: Floats
    keys: Floats

    def only(self, rows: np.ndarray) -> "Cells":
        return Cells(*(column[rows] for column in self))


class CellMaker:
    def __init__(self, maker: TableMaker, room: Floats, floor: float) -> None:
        self._tuned, self._listings = maker.tuned_apart(room, floor)
        parts, kinds = [], list[tuple[int, int, int]]()
        for place, (owners, keys, _) in enumerate(self._listings):
            none = np.zeros(len(keys))
            parts.append(Cells(owners, len(kinds) + np.arange(len(keys)), none, none, keys))
            kinds += ((_FIXED, place, row) for row in range(len(keys)))
        for place, source in enumerate(self._tuned):
            counts, lows, highs = source.cells(room[source.owner])
            sizes, options = np.unique(counts, return_inverse=True)
            keys, owners = source.best_within(counts, lows, highs), np.full(len(lows), source.owner)
            parts.append(Cells(owners, len(kinds) + options, lows, highs, keys))
            kinds += ((place, n, 0) for n in sizes.tolist())
        # For each option: its source and its n; or for a fixed one, its listing and its row.
        self._kinds = np.array(kinds, np.int64).reshape(-1, 3)
        spans = np.array([*(source.span for source in self._tuned), (0.0, 0.0)])
        self._spans = spans[self._kinds[:, 0]]
        every = Cells(*map(np.concatenate, zip(*parts, strict=True)))
        self.first = every.only(np.argsort(every.blocks, kind="stable"))

    def choices(self, cells: Cells, rows: Ints) -> list[Choice]:
        """At the lowest p of each cell."""
        found = []
        for row in rows.tolist():
            source, first, second = self._kinds[cells.options[row]].tolist()
            if source == _FIXED:
                found.append(self._listings[first].choice(second))
            else:
                found.append(self._tuned[source].choice_at(first, float(cells.lows[row])))
        return found

    def real_keys(self, cells: Cells) -> Floats:
        """Of a real option in the middle of each cell."""
        keys, (lows, highs) = cells.keys.copy(), self._ends(cells)
        sources, counts, _ = self._kinds[cells.options].T
        for place in np.unique(sources[sources != _FIXED]).tolist():
            own = np.flatnonzero(sources == place)
            keys[own] = self._tuned[place].keys_at(counts[own], (lows[own] + highs[own]) / 2)
        return keys

    def _ends(self, cells: Cells) -> tuple[Floats, Floats]:
        """Finite, even at a p of 0 or 1."""
        lowest, highest = self._spans[cells.options].T
        return cells.lows.clip(lowest, highest), cells.highs.clip(lowest, highest)

    def cut(self, cells: Cells, is_wanted: np.ndarray, pieces: int) -> Cells:
        """With each of these in so many pieces, unless it is too narrow."""
        lows, highs = self._ends(cells)
        sizes = np.where(is_wanted & (highs - lows > _NARROWEST), pieces, 1)
        rows = np.repeat(np.arange(len(sizes)), sizes)
        piece, found = np.arange(len(rows)) - (np.cumsum(sizes) - sizes)[rows], cells.only(rows)
        inner = np.flatnonzero(piece)
        edges = lows[rows[inner]] + (highs - lows)[rows[inner]] * piece[inner] / pieces
        found.lows[inner], found.highs[inner - 1] = edges, edges
        sources, counts, _ = self._kinds[found.options].T
        sources = np.where(sizes[rows] > 1, sources, _FIXED)
        for place in np.unique(sources[sources != _FIXED]).tolist():
            own = np.flatnonzero(sources == place)
            ends = found.lows[own], found.highs[own]
            found.keys[own] = self._tuned[place].best_within(counts[own], *ends)
        return found

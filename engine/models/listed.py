"""Options that are valued one by one, by whatever model the block has."""

from collections.abc import Callable, Iterator
from itertools import product
from math import inf
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.chance import DEAD
from ninefold.engine.models.block_choice import complete_choice
from ninefold.engine.models.decisions import Count, Pick, Tuning
from ninefold.engine.models.model import Model
from ninefold.engine.models.options import NARROW, Listing
from ninefold.engine.models.resource_use import Columns, Formulas, rising_spans
from ninefold.engine.project.data import MOST_UNITS, Choice
from ninefold.engine.project.problems import ProjectError

MOST_LISTED = 20_000
# One more unit, crew or part that changes the loss by less than this share gains nothing.
_NO_GAIN = 1e-13
# A place is the number that run under the mixed strategy, n, and then the other counts.
_UNITS = 1


class Option(NamedTuple):
    choice: Choice
    loss: float
    use: list[float]


def fixed_use(model: Model, choice: Choice, columns: Columns) -> list[float]:
    """Without what repairs, services and tests cost. It rises with each count of a choice."""
    yearly = sum(model.upkeep(choice).values()) if columns.economics else 0.0
    return columns.row(model.amounts(choice), yearly, model.trips(choice))


def full_use(model: Model, choice: Choice, columns: Columns) -> list[float]:
    use = fixed_use(model, choice, columns)
    if columns.economics and model.has_event_costs:
        yearly = sum(model.event_costs(choice, model.events(choice)).values())
        use[columns.own_cost] += columns.economics.annuity * yearly
    return use


class _Series(NamedTuple):
    """Choices that differ only in their counts: one component, one strategy, one of each pick."""

    name: str
    strategy: str
    picks: dict[str, float | None]
    lowest: int
    highest: int


class Listed:
    """All of a block's options with one type of unit, but for those that gain nothing."""

    def __init__(self, model: Model, owner: int, columns: Columns) -> None:
        self.model, self.owner, self.columns = model, owner, columns
        # After `options`: where a larger choice fits, the last one listed, with that one's use.
        self.cut_off: list[Option] = []
        block = model.block
        self._pin = None if block.pin is None else complete_choice(model, block.pin)
        self._series = [] if self._pin else list(self._all_series())
        smallest = [self._pin] if self._pin else [next(self._at(s, s.lowest)) for s in self._series]
        uses = [fixed_use(model, choice, columns) for choice in smallest]
        self.least_use = np.array(uses).reshape(len(uses), columns.width).min(axis=0, initial=inf)

    def _all_series(self) -> Iterator[_Series]:
        model, block = self.model, self.model.block
        span = block.unit_range[0], min(block.unit_range[1] or MOST_UNITS, MOST_UNITS)
        for component in model.candidates:
            name, spans = component.name, [span]
            settings = model.settings(name, span[1])
            if any(isinstance(decision, Tuning) for decision in settings):
                cause = (
                    f'the p of "{name}" cannot be tuned together with the block\'s other settings'
                )
                raise ProjectError(model.fault("components", cause))
            if component.has_formulas:
                formulas = Formulas(model.project, component, self.columns)
                spans = rising_spans(block, formulas, model.unit_chance(name), span)
            picks = [decision for decision in settings if isinstance(decision, Pick)]
            strategies = dict.fromkeys(block.strategies if block.may_wait else ["active"])
            for strategy, values in product(strategies, product(*(pick.values for pick in picks))):
                picked = {pick.key: value for pick, value in zip(picks, values, strict=True)}
                for lowest, highest in spans:
                    if (first := max(lowest, int(picked.get("k") or 0))) <= highest:
                        yield _Series(name, strategy, picked, first, highest)

    def _at(self, series: _Series, n: int) -> Iterator[Choice]:
        """With n units, and the least of every other count."""
        model, needed = self.model, min(self.model.needed(series.name), n)
        least = {count.key: count.span[0] for count in self._counts(series, n)}
        running = {"active": [n], "standby": [needed], "mixed": range(n, needed - 1, -1)}
        for active in running[series.strategy]:
            yield replace(Choice({series.name: n}, active), **series.picks, **least)
        model.context.control.check()

    def _counts(self, series: _Series, n: int) -> list[Count]:
        return [each for each in self.model.settings(series.name, n) if isinstance(each, Count)]

    def options(
        self, room: Floats, floor: float, loss_of: Callable[[Choice], float]
    ) -> list[Option]:
        """Those whose fixed use fits. None has more of anything than one at `floor`."""
        if self._pin is not None:
            use = fixed_use(self.model, self._pin, self.columns)
            return [Option(self._pin, loss_of(self._pin), use)]
        walk = _Walk(self.model, self.columns, room.tolist(), floor, loss_of)
        self.cut_off = []
        for series in self._series:
            walk.levels.clear()
            first = len(walk.found)
            for n in range(series.lowest, series.highest + 1):
                before, counts = len(walk.found), self._counts(series, n)
                for choice in self._at(series, n):
                    extra = (choice.active or n) if series.strategy == "mixed" else 0
                    walk.raise_counts(choice, counts, (extra, n))
                # Where the first unit brings a common cause or a switch, the second is no guide.
                if len(walk.found) == before and n > series.lowest + 1:
                    use = fixed_use(self.model, next(self._at(series, n)), self.columns)
                    if len(walk.found) > first and (use <= room).all():
                        self.cut_off.append(walk.found[-1]._replace(use=use))
                    break
        return walk.found

    def listing(self, room: Floats, floor: float) -> Listing:
        model = self.model
        found = self.options(room, floor, lambda choice: model.outcome(choice).loss)
        rows = [[option.loss, *full_use(model, option.choice, self.columns)] for option in found]
        keys = np.array(rows).reshape(len(rows), 1 + self.columns.width)
        return Listing(np.full(len(keys), self.owner), keys, lambda row: found[row].choice)


class _Walk:
    """Raises each count until the choice no longer fits, or one less of something did as well."""

    def __init__(
        self,
        model: Model,
        columns: Columns,
        room: list[float],
        floor: float,
        loss_of: Callable[[Choice], float],
    ) -> None:
        self._model, self._columns, self._room = model, columns, room
        self._floor, self._loss_of = floor, loss_of
        self.found: list[Option] = []
        self.levels: dict[tuple[int, ...], float] = {}

    def raise_counts(self, choice: Choice, counts: list[Count], place: tuple[int, ...]) -> bool:
        """Whether it is worth going on. `place` has the counts that are set already."""
        if not counts:
            return self._visit(choice, place)
        count, is_any = counts[0], False
        for value in range(count.span[0], self._model.most_useful(count, choice.n) + 1):
            raised = replace(choice, **{count.key: value})
            if self.raise_counts(raised, counts[1:], (*place, value)):
                is_any = True
            else:
                break
        return is_any

    def _visit(self, choice: Choice, place: tuple[int, ...]) -> bool:
        use = fixed_use(self._model, choice, self._columns)
        if any(amount > most for amount, most in zip(use, self._room, strict=True)):
            return False
        loss = self._loss_of(choice)
        self.levels[place] = level = max(loss, self._floor)
        idle = [axis for axis in range(1, len(place)) if self._did_as_well(place, axis)]
        if idle:
            # Where only the last unit gains nothing, one more crew or part still may.
            return idle == [_UNITS] and level > self._floor
        if len(self.found) == MOST_LISTED:
            cause = f"has more options than the limit of {MOST_LISTED:,}: {NARROW}"
            raise ProjectError(self._model.fault("units", cause))
        self.found.append(Option(choice, loss, use))
        return True

    def _did_as_well(self, place: tuple[int, ...], axis: int) -> bool:
        """Whether the choice with one less of a count did."""
        fewer = self.levels.get((*place[:axis], place[axis] - 1, *place[axis + 1 :]))
        if fewer is None:
            return False
        level = self.levels[place]
        return fewer == self._floor or (level < DEAD and abs(fewer - level) <= _NO_GAIN * level)

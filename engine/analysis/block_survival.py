"""Each block's reliability as a function of time, without repair."""

from collections.abc import Callable

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.kernel import kernel
from ninefold.engine.models.birth_death import down_weight, up_weight
from ninefold.engine.models.lives import down_odds_at, has_memory, hazards_at
from ninefold.engine.models.mixing import mixed_loss
from ninefold.engine.models.renewal import cold_survival
from ninefold.engine.models.standby import standby_losses, switching_of
from ninefold.engine.models.value import BlockModels
from ninefold.engine.project.data import Block, Choice, Design, Fixed, Life

Curve = Callable[[Floats], Floats]


class BlockSurvival:
    """Alike blocks are of one kind, and share their curve. Raises NotConverged."""

    def __init__(
        self, models: BlockModels, design: Design, only: list[Block] | None = None
    ) -> None:
        self._models, self._mission_time = models, models.project.mission_time or 0.0
        lives: dict[Life | None, int] = {}
        kinds: dict[tuple[int, tuple[int, ...], object], int] = {}
        self._special: dict[int, Curve] = {}
        kind_of = []
        for block in only or models.blocks:
            choice = design[block.name]
            units: list[int] = []
            for name, count in choice.units.items():
                life = models.catalogue[name].life if choice.p is None else Fixed(choice.p)
                units += (lives.setdefault(life, len(lives)), count)
            traits = None
            if choice.active != choice.n or (block.common_cause and choice.n > block.k):
                traits = (
                    choice.active,
                    block.dormant,
                    block.common_cause,
                    switching_of(block.switch),
                )
            kind_of.append(kind := kinds.setdefault((block.k, tuple(units), traits), len(kinds)))
            if traits and life is not None and kind not in self._special:
                self._special[kind] = self._curve(block, choice, life)
        self._lives = [life for life in lives if life is not None]
        self.kind_of = np.array(kind_of, np.int64)
        self._needs = np.array([k for k, _, _ in kinds], np.int64)
        self._start = np.cumsum([0] + [len(units) // 2 for _, units, _ in kinds])
        self._units = np.array([x for _, units, _ in kinds for x in units], np.int64).reshape(-1, 2)

    def at(self, times: Floats) -> Floats:
        """A row for each kind."""
        odds = np.array([down_odds_at(life, times, self._mission_time) for life in self._lives])
        curves = _active_curves(odds, self._needs, self._start, self._units)
        for kind, curve in self._special.items():
            curves[kind] = curve(times)
        return curves

    def _curve(self, block: Block, choice: Choice, life: Life) -> Curve:
        """Of a block with waiting units or a common cause."""
        time, control, switch = self._mission_time, self._models.control, switching_of(block.switch)
        running, beta = choice.active or choice.n, block.common_cause
        extra, spares = running - block.k, choice.n - running
        if spares and has_memory(life):
            return cold_survival(life, switch, time, running, spares, control)

        def curve(times: Floats) -> Floats:
            hazards = np.minimum(hazards_at(life, times, time), 1e300)
            losses = beta * hazards
            for index, hazard in enumerate((hazards - losses).tolist()):
                decay = min(switch.decay * float(times[index]) / time, 1e300) if spares else 0.0
                given = block.k, block.dormant, switch._replace(decay=decay), extra, spares
                losses[index] += standby_losses(hazard, *given, control.flag)[-1, -1]
            control.check()
            return np.exp(-losses)

        return curve


@kernel
def _active_curves(odds: Floats, needs: Ints, start: Ints, units: Ints) -> Floats:
    """Kind i has the rows `start[i]:start[i + 1]` of `units`: a life and its count."""
    curves = np.empty((len(needs), odds.shape[1]))
    for kind in range(len(needs)):
        first, types = start[kind], start[kind + 1] - start[kind]
        own_odds, counts = np.empty(types), np.empty(types, np.int64)
        for time in range(odds.shape[1]):
            for unit in range(types):
                own_odds[unit] = odds[units[first + unit, 0], time]
                counts[unit] = units[first + unit, 1]
            k, n = needs[kind], counts[0]
            if types > 1:
                curves[kind, time] = np.exp(-mixed_loss(k, own_odds, counts))
            else:
                down = down_weight(own_odds[0], k, True, n, n)
                curves[kind, time] = 1.0 / (1.0 + down / up_weight(own_odds[0], k, 1.0, n, n))
    return curves

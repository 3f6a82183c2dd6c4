"""A block's chain on a mission, with failed starts, load sharing and repair, until it goes down."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.chance import DEAD
from ninefold.engine.core.control import Control
from ninefold.engine.models.markov import explore
from ninefold.engine.models.model import Curve
from ninefold.engine.models.unit_states import Units, binomial, failed_starts
from ninefold.engine.models.waiting_units import Switching


class _State(NamedTuple):
    running: int
    waiting: int
    can_switch: bool = True


_DOWN = _State(0, 0)


def count_of_states(units: Units, switch: Switching) -> int:
    """No fewer than the chain has."""
    waiting = units.n - units.running
    return (units.running - units.k + 1) * (waiting + 1) * (
        2 if waiting and switch.decay else 1
    ) + 1


def _started(units: Units, running: int, waiting: int) -> Iterator[tuple[_State, float]]:
    """Waiting units are tried in turn until k run."""
    wanted = units.k - running
    if wanted <= 0:
        yield _State(running, waiting), 1.0
    elif wanted > waiting:
        yield _DOWN, 1.0
    else:
        for count, chance in failed_starts(wanted, waiting, units.start_failure):
            left = waiting - wanted - count
            yield _State(units.k, left) if left >= 0 else _DOWN, chance


def _moves(units: Units, switch: Switching, state: _State) -> Iterator[tuple[_State, float, bool]]:
    running, waiting, can_switch = state
    if state == _DOWN:
        return
    failing = units.running_rate(running)
    if running > units.k:
        yield state._replace(running=running - 1), failing, False
    elif waiting and can_switch:
        yield _DOWN, failing * switch.miss, False
        for target, chance in _started(units, running - 1, waiting):
            yield target, failing * switch.hit * chance, False
    else:
        yield _DOWN, failing, False
    yield state._replace(waiting=waiting - 1), waiting * units.dormant * units.rate, False
    if can_switch and units.running < units.n:
        yield state._replace(can_switch=False), switch.decay, False
    repairing = min(units.n - running - waiting, units.crews) * units.repair_rate
    if units.running == units.n:
        yield state._replace(running=running + 1), repairing, False
    else:
        yield state._replace(waiting=waiting + 1), repairing, False


def chain_losses(units: Units, switch: Switching, control: Control) -> Curve:
    """−ln R(t), from the starts at time 0. The switch's decay is per unit of time."""
    initial: dict[_State, float] = defaultdict(float, {_DOWN: 0.0})
    for failed in range(units.running + 1 if units.start_failure else 1):
        first = binomial(units.running, failed, units.start_failure)
        for state, chance in _started(units, units.running - failed, units.n - units.running):
            initial[state] += first * chance
    chain = explore(dict(initial), lambda state: _moves(units, switch, state))

    def curve(times: Floats) -> Floats:
        chances = chain.chances_at(times, control)
        with np.errstate(divide="ignore", over="ignore"):
            return np.minimum(np.log1p(chances[:, 0] / chances[:, 1:].sum(axis=1)), DEAD)

    return curve

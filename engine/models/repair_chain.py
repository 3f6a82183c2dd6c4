"""A repaired block's birth–death chain in full: its states, first failure, and course in time."""

from dataclasses import dataclass
from math import inf

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.control import Control
from ninefold.engine.models.birth_death import loss_of
from ninefold.engine.models.markov import chances_at
from ninefold.engine.models.model import Outcome
from ninefold.engine.models.unit_states import Units

MOST_STATES_IN_TIME = 80
# After this many mean lives or mean repairs, what is left of the start is below 1e-340.
_FORGOTTEN = 800


@dataclass(frozen=True)
class RepairChain:
    """State i has i units failed, and is up while i ≤ `redundancy`. `shock` is βλ."""

    failures: tuple[float, ...]
    crews: int
    repair_rate: float
    redundancy: int
    shock: float

    @staticmethod
    def of(units: Units, shock: float) -> "RepairChain":
        failures = tuple(map(units.failure_rate, range(units.most_failed)))
        return RepairChain(failures, units.crews, units.repair_rate, units.n - units.k, shock)

    def _repairs(self) -> Floats:
        """Out of states 1 and up."""
        return np.minimum(np.arange(1.0, len(self.failures) + 1), self.crews) * self.repair_rate

    def log_weights(self) -> Floats:
        """ln of each state's steady chance over that of the first."""
        with np.errstate(divide="ignore"):
            return np.append(0.0, np.cumsum(np.log(self.failures) - np.log(self._repairs())))

    def states(self) -> Floats:
        """The steady share of time in each, the common cause aside."""
        logs = self.log_weights()
        weights = np.exp(logs - logs.max())
        return weights / weights.sum()

    def outcome(self) -> Outcome:
        """The common cause aside."""
        states, last = self.states(), self.redundancy
        loss = loss_of(states[: last + 1].sum(), states[last + 1 :].sum())
        return Outcome(loss, float(states[last] * self.failures[last]))

    def busy_crews(self) -> float:
        return float(self.states()[1:] @ self._repairs()) / self.repair_rate

    def mean_time_to_failure(self) -> float:
        """From all units new, with repair: the time to pass each state, unless shocked first."""
        total, reached, stay = 0.0, 1.0, 0.0
        for failed, rate in enumerate(self.failures[: self.redundancy + 1]):
            back = min(failed, self.crews) * self.repair_rate * stay
            if (leaving := rate + self.shock * (1 + back)) == 0 or back == inf:
                return inf
            stay = (1 + back) / leaving
            total, reached = total + reached * stay, reached * rate / leaving
        return total

    def unavailability(self, times: Floats, control: Control) -> Floats:
        chances = _from_new(np.array(self.failures), self._repairs(), times, control)
        own, pace = chances[:, self.redundancy + 1 :].sum(axis=1), self.shock + self.repair_rate
        shocked = self.shock / pace * -np.expm1(-pace * np.minimum(times, _FORGOTTEN / pace))
        return own + shocked * (1 - own)


def _from_new(ups: Floats, downs: Floats, times: Floats, control: Control) -> Floats:
    lower, initial = np.arange(len(ups)), np.append(1.0, np.zeros(len(ups)))
    moves = np.append(lower, lower + 1), np.append(lower + 1, lower), np.append(ups, downs)
    chances = chances_at(initial, *moves, times, control.flag)
    control.check()
    return chances

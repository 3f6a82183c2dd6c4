"""A repaired block's birth–death chain in full: its states, first failure, and course in time."""

from math import exp, inf, log

import numpy as np
from msgspec import Struct

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.control import Control
from ninefold.engine.core.kernel import kernel
from ninefold.engine.models.birth_death import loss_of
from ninefold.engine.models.markov import Moves, chances_at
from ninefold.engine.models.model import Outcome
from ninefold.engine.models.unit_states import Units

MOST_STATES_IN_TIME = 80
# After this many mean lives or mean repairs, what is left of the start is below 1e-340.
_FORGOTTEN = 800


class RepairChain(Struct, frozen=True):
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
        return _log_weights(np.array(self.failures), self.crews, self.repair_rate)

    def states(self) -> Floats:
        """The steady share of time in each, the common cause aside."""
        return _shares(self.log_weights())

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

    def moves(self, states: int) -> Moves:
        """Among its first so many states, the common cause aside."""
        lower = np.arange(states - 1)
        rates = np.concatenate([self.failures[: states - 1], self._repairs()[: states - 1]])
        return Moves(np.concatenate([lower, lower + 1]), np.concatenate([lower + 1, lower]), rates)

    def unavailability(self, times: Floats, control: Control) -> Floats:
        new = np.append(1.0, np.zeros(len(self.failures)))
        chances = chances_at(new, *self.moves(len(new)), times, control.flag)
        control.check()
        own, pace = chances[:, self.redundancy + 1 :].sum(axis=1), self.shock + self.repair_rate
        shocked = self.shock / pace * -np.expm1(-pace * np.minimum(times, _FORGOTTEN / pace))
        return own + shocked * (1 - own)


@kernel
def _log_weights(failures: Floats, crews: int, repair_rate: float) -> Floats:
    logs = np.zeros(len(failures) + 1)
    for failed in range(len(failures)):
        gain = log(failures[failed]) if failures[failed] > 0.0 else -inf
        logs[failed + 1] = logs[failed] + (gain - log(min(failed + 1, crews) * repair_rate))
    return logs


@kernel
def _shares(logs: Floats) -> Floats:
    shares, highest, total = np.empty(len(logs)), 0.0, 0.0
    for each in logs:
        highest = max(highest, each)
    for state in range(len(logs)):
        shares[state] = exp(logs[state] - highest)
        total += shares[state]
    for state in range(len(logs)):
        shares[state] /= total
    return shares

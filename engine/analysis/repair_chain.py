"""A repaired block's chain in full: its states, its first failure, and its course in time."""

from dataclasses import dataclass
from math import ceil, exp, inf, log2

import numpy as np

from ninefold.engine.core.arrays import Flag, Floats
from ninefold.engine.core.control import Control
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.models.lives import failure_rate
from ninefold.engine.models.value import BlockModels
from ninefold.engine.project.data import Block, Choice

MOST_STATES_IN_TIME = 80


@dataclass(frozen=True)
class RepairChain:
    """State i has i units failed, and is up while i ≤ `spares`. `shock` is βλ."""

    failures: tuple[float, ...]
    crews: int
    repair_rate: float
    spares: int
    shock: float

    @staticmethod
    def of(models: BlockModels, block: Block, choice: Choice) -> "RepairChain":
        """The choice must have crews."""
        component, n = models.catalogue[next(iter(choice.units))], choice.n
        assert component.life is not None
        rate, beta = min(failure_rate(component.life), 1e200), block.common_cause * (n > block.k)
        alive = n - np.arange(n if block.fail_while_down else n - block.k + 1)
        running = np.minimum(alive, choice.active or n)
        failures = (1 - beta) * rate * (running + block.dormant * (alive - running))
        repair = choice.crews or 1, component.repair_rate or 1.0
        return RepairChain(tuple(failures.tolist()), *repair, n - block.k, beta * rate)

    def _repairs(self) -> Floats:
        """Out of states 1 and up."""
        return np.minimum(np.arange(1.0, len(self.failures) + 1), self.crews) * self.repair_rate

    def states(self) -> Floats:
        """The steady share of time in each, the common cause aside."""
        with np.errstate(divide="ignore"):
            logs = np.append(0.0, np.cumsum(np.log(self.failures) - np.log(self._repairs())))
        weights = np.exp(logs - logs.max())
        return weights / weights.sum()

    def busy_share(self) -> float:
        """Of the crews' time."""
        return float(self.states()[1:] @ self._repairs()) / self.repair_rate / self.crews

    def mean_time_to_failure(self) -> float:
        """From all units new, with repair: the time to pass each state, unless shocked first."""
        total, reached, stay = 0.0, 1.0, 0.0
        for failed, rate in enumerate(self.failures[: self.spares + 1]):
            back = min(failed, self.crews) * self.repair_rate * stay
            if (leaving := rate + self.shock * (1 + back)) == 0 or back == inf:
                return inf
            stay = (1 + back) / leaving
            total, reached = total + reached * stay, reached * rate / leaving
        return total

    def unavailability(self, times: Floats, control: Control) -> Floats:
        chances = _from_new(np.array(self.failures), self._repairs(), times, control.flag)
        control.check()
        own, pace = chances[:, self.spares + 1 :].sum(axis=1), self.shock + self.repair_rate
        shocked = self.shock / pace * -np.expm1(-pace * np.minimum(times, 800 / pace))
        return own + shocked * (1 - own)

    def survival(self, times: Floats, control: Control) -> Floats:
        """The chance of no failure of the block so far."""
        if (mean := self.mean_time_to_failure()) == inf:
            return np.ones(len(times))
        failures, repairs = np.array(self.failures[: self.spares + 1]), self._repairs()
        repairs[self.spares] = 0.0
        early = np.minimum(times, 800 * mean)
        chances = _from_new(failures, repairs[: self.spares + 1], early, control.flag)
        control.check()
        return chances[:, :-1].sum(axis=1) * np.exp(-self.shock * early) * (times < 800 * mean)


@kernel
def _from_new(ups: Floats, downs: Floats, times: Floats, flag: Flag) -> Floats:
    """Each state's chance at each time: a short step by uniformisation, squared until long."""
    size = len(ups) + 1
    rises, falls, fastest = np.zeros(size), np.zeros(size), 0.0
    for state in range(size - 1):
        rises[state], falls[state + 1] = ups[state], downs[state]
        fastest = max(fastest, 2 * ups[state], 2 * downs[state])
    chances, term = np.zeros((len(times), size)), np.empty(size)
    step, square = np.empty((size, size)), np.empty((size, size))
    for index in range(len(times)):
        if is_set(flag):
            break
        jumps = min(fastest * times[index], 1e300)
        squarings = max(ceil(log2(max(jumps, 1.0))), 0)
        mean = jumps / 2.0**squarings
        for start in range(size):
            weight = exp(-mean)
            for state in range(size):
                term[state] = 1.0 if state == start else 0.0
                step[start, state] = weight * term[state]
            for count in range(1, size + 20 if jumps else 1):
                weight, below = weight * mean / count, 0.0
                for state in range(size):
                    above = term[state + 1] * falls[state + 1] if state + 1 < size else 0.0
                    stays = term[state] * (fastest - rises[state] - falls[state])
                    term[state], below = (
                        (stays + below + above) / fastest,
                        term[state] * rises[state],
                    )
                    step[start, state] += weight * term[state]
        for _ in range(squarings):
            _square(step, square)
            step, square = square, step
        for state in range(size):
            chances[index, state] = step[0, state]
    return chances


@kernel
def _square(matrix: Floats, square: Floats) -> None:
    """Rows are scaled back to a sum of 1, or rounding would grow with each squaring."""
    size = len(matrix)
    for row in range(size):
        total = 0.0
        for column in range(size):
            square[row, column] = 0.0
        for middle in range(size):
            for column in range(size):
                square[row, column] += matrix[row, middle] * matrix[middle, column]
        for column in range(size):
            total += square[row, column]
        for column in range(size):
            square[row, column] /= total

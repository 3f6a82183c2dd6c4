"""Means of independent batches, with 95% intervals that hold when few failures are seen."""

from math import exp, sqrt

import numpy as np

from ninefold.engine.core.control import lazy_module
from ninefold.engine.simulation.batches import Batch
from ninefold.engine.simulation.estimate import Estimate

# A value is given once it rests on this many batches with a failure, or on all of a few.
_FEWEST_WITH_FAILURES, _FEWEST_BATCHES = 10, 4
# Past this share of the mean, a standard error is itself too unsure.
_LARGEST_ERROR = 0.4
# Events that come this many times on average are not seen at all in one run of 40: −ln 0.025.
_UNSEEN = 3.69


class Means:
    """Of each column of the tallies."""

    def __init__(self, columns: int) -> None:
        self.count = self.failures = self.work = 0
        self.length = 0.0
        self._sums, self._norms = np.zeros(columns), np.zeros(columns)
        self._with_failures = np.zeros(columns, np.int64)

    def add(self, batch: Batch) -> None:
        self.count, self.length = self.count + 1, self.length + batch.length
        self.failures += batch.counts.failures
        self.work += batch.counts.work
        self._sums += batch.tally
        self._norms = np.hypot(self._norms, batch.tally)  # The squares themselves may underflow.
        self._with_failures += batch.tally > 0

    def mean(self, column: int) -> float:
        return float(self._sums[column]) / max(self.count, 1)

    def relative_error(self, column: int) -> float | None:
        """The standard error over the mean; None if too little has been seen."""
        enough = max(min(self.count, _FEWEST_WITH_FAILURES), _FEWEST_BATCHES)
        if self._with_failures[column] < enough:
            return None
        spread = self.count * float(self._norms[column] / self._sums[column]) ** 2 - 1
        error = sqrt(max(spread, 0.0) / (self.count - 1))
        return error if error <= _LARGEST_ERROR else None

    def factor(self, relative_error: float) -> float:
        """From a mean to either end of its interval: Student's t, on a log scale."""
        return exp(lazy_module("scipy.special").stdtrit(self.count - 1, 0.975) * relative_error)

    def estimate(self, column: int, unseen: float, is_thorough: bool, copies: int = 1) -> Estimate:
        """`unseen` is what one failure would add to a tally, if it were not forced."""
        mean, error = min(self.mean(column) / copies, 1.0), self.relative_error(column)
        one = unseen / self.length if self.length else 1.0
        if error is None:
            # The square root of a sum of few outages has about the same spread at any mean.
            high = min((sqrt(mean) + sqrt(_UNSEEN * one)) ** 2, 1.0)
            return Estimate(None, (0.0, high), None, self.failures, self.length, mean=mean)
        low, high = mean / self.factor(error), mean * self.factor(error)
        if not is_thorough:
            # Many short outages say nothing of a long one that has not come yet.
            high = max(high, mean + _UNSEEN * one)
        if mean > 1 / 2:
            low = max(min(low, mean - _UNSEEN * one), 0.0)
        interval = low, min(high, 1.0)
        return Estimate(mean, interval, error * mean, self.failures, self.length, mean=mean)

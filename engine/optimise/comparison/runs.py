"""Many runs on all cores, and tests of whether two sets of them differ."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import combinations, count
from math import isnan
from typing import TypeVar

from ninefold.engine.core.control import Control, lazy_module
from ninefold.engine.core.patience import PATIENCE
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.project.data import Project

_Outcome = TypeVar("_Outcome")
Progress = Callable[[float], None]


def run_all(
    run: Callable[[Project, Settings, Control], _Outcome],
    project: Project,
    runs: Sequence[Settings],
    control: Control,
    on_progress: Progress,
) -> list[tuple[Settings, _Outcome]]:
    """In their order. After a stop, only those that had ended."""
    done = count(1)

    def one(settings: Settings) -> _Outcome | None:
        if control.stopped:
            return None
        with PATIENCE.timed():
            outcome = run(project, settings, control.child())
        on_progress(next(done) / len(runs))
        return None if control.stopped else outcome

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outcomes = zip(runs, pool.map(one, runs), strict=True)
        return [(settings, outcome) for settings, outcome in outcomes if outcome is not None]


@dataclass(frozen=True)
class Difference:
    """Two-sided p-values: Welch's t-test, and Mann–Whitney's. None with too few runs."""

    first: str
    second: str
    t_test: float | None
    rank_test: float | None


def differences(samples: Mapping[str, Sequence[float]]) -> list[Difference]:
    stats, found = lazy_module("scipy.stats"), []
    for (first, a), (second, b) in combinations(samples.items(), 2):
        if min(len(a), len(b)) < 2:
            found.append(Difference(first, second, None, None))
            continue
        # Scaled, so that squares do not underflow; rounded, so that equal designs tie.
        scale = max(map(abs, [*a, *b])) or 1.0
        a, b = ([round(x / scale, 9) for x in sample] for sample in (a, b))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of samples that do not vary, which are common here.
            tests = stats.ttest_ind(a, b, equal_var=False), stats.mannwhitneyu(a, b)
        same = len({*a, *b}) == 1
        values = (1.0 if same or isnan(test.pvalue) else float(test.pvalue) for test in tests)
        found.append(Difference(first, second, *values))
    return found

"""Tuning a metaheuristic's parameters for one project, by response surface.

A face-centred central composite design, with seeded repeats; a quadratic fit; its optimum within
the box; and a run against the defaults on fresh seeds. Every setting gets the same number of
evaluations.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, product
from math import log, prod
from statistics import fmean

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.control import Control
from ninefold.engine.optimise.comparison import metrics
from ninefold.engine.optimise.comparison.compare import figure_of
from ninefold.engine.optimise.comparison.runs import Difference, Progress, differences, run_all
from ninefold.engine.optimise.fronts.front import with_complements
from ninefold.engine.optimise.fronts.solve import find_front
from ninefold.engine.optimise.settings import (
    ALL_SOLVERS,
    FRONT_SOLVERS,
    Number,
    Parameter,
    Settings,
)
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.data import Project
from ninefold.engine.project.problems import refusal

_MOST_FACTORS = 5
_FRESH_SEED, _CONFIRMING_RUNS = 1_000_000, 12
_SIGNIFICANT = 0.05


@dataclass(frozen=True)
class Tuning:
    """A shortfall is from the best confirming run: in ln complement or use, or in hypervolume."""

    solver: str
    parameters: dict[str, Number]
    defaults: dict[str, Number]
    runs: int
    r_squared: float | None
    shortfall: float
    default_shortfall: float
    test: Difference
    is_better: bool


def composite_design(factors: int) -> Floats:
    """In coded units. From five factors on, half the corners tell all that the fit needs."""
    corners = [c for c in product((-1, 1), repeat=factors) if factors < 5 or prod(c) == 1]
    return np.vstack([corners, np.eye(factors), -np.eye(factors), np.zeros((2, factors))])


def _terms(points: Floats) -> Floats:
    padded = np.column_stack([np.ones(len(points)), points])
    pairs = combinations_with_replacement(range(padded.shape[1]), 2)
    return np.column_stack([padded[:, a] * padded[:, b] for a, b in pairs])


def fitted_optimum(points: Floats, responses: Floats) -> tuple[Floats, float]:
    """Where in the box the quadratic through the responses is least, and its R²."""
    weights = np.linalg.lstsq(_terms(points), responses)[0]
    residue = ((_terms(points) @ weights - responses) ** 2).mean()
    lattice = np.array(list(product(np.linspace(-1, 1, 11), repeat=points.shape[1])))
    return lattice[(_terms(lattice) @ weights).argmin()], float(1 - residue / responses.var())


def _decoded(solver: str, factors: Sequence[Parameter], point: Floats) -> dict[str, Number]:
    values: dict[str, Number] = {}
    for factor, coded in zip(factors, point.tolist(), strict=True):
        low, high = factor.trial_range or (0, 0)
        value = low + (high - low) * (coded + 1) / 2
        values[factor.key] = round(value) if isinstance(factor.default, int) else round(value, 3)
    defaults = Settings(solver).all_parameters()
    if "iterations" in defaults:
        values["iterations"] = round(
            defaults["iterations"] * defaults["population"] / values["population"]
        )
    return values


def _shortfalls(
    project: Project, runs: list[Settings], control: Control, on_progress: Progress
) -> Floats:
    if runs[0].solver in FRONT_SOLVERS:
        fronts = run_all(find_front, project, runs, control, on_progress)
        control.check()
        places = metrics.scaled([with_complements(front.objectives) for _, front in fronts])
        volumes = np.array([metrics.hypervolume(front) for front in places])
        scores = np.where(volumes > 0, -volumes / (volumes.max() or 1), np.nan)
    else:
        results = run_all(solve, project, runs, control, on_progress)
        control.check()
        figures = [figure_of(project, result) for _, result in results]
        scores = np.array([np.nan if x is None else log(x + 1e-300) for x in figures])
    if not len(found := scores[~np.isnan(scores)]):
        raise refusal(
            "solver", runs[0].solver, "", "found no design that fits, so it cannot be tuned"
        )
    return (np.nan_to_num(scores, nan=found.max() + 1) - found.min()).round(7)


def tune(
    project: Project,
    solver: str,
    repeats: int,
    time_limit: float,
    control: Control,
    on_progress: Progress,
) -> Tuning:
    """Raises Stopped, since a part of the design tells nothing."""
    factors = [p for p in ALL_SOLVERS[solver].parameters if p.trial_range]
    if len(factors) > _MOST_FACTORS:
        factors = [p for p in factors if p.key not in ("empires", "genes")]
    points = composite_design(len(factors)).repeat(repeats, axis=0)
    runs = [
        Settings(solver, seed, time_limit, _decoded(solver, factors, x))
        for seed, x in enumerate(points)
    ]
    share = len(runs) / (len(runs) + 2 * _CONFIRMING_RUNS)
    responses = _shortfalls(project, runs, control, lambda done: on_progress(done * share))
    defaults = {key: Settings(solver).all_parameters()[key] for key in runs[0].parameters}
    parameters, fit = defaults, None
    if responses.any():
        best, fit = fitted_optimum(points, responses)
        parameters = _decoded(solver, factors, best)
    seeds = range(_FRESH_SEED, _FRESH_SEED + _CONFIRMING_RUNS)
    fresh = [
        Settings(solver, seed, time_limit, own) for own in (parameters, defaults) for seed in seeds
    ]
    both = _shortfalls(
        project, fresh, control, lambda done: on_progress(share + done * (1 - share))
    )
    tuned, plain = both.reshape(2, -1).tolist()
    (test,) = differences({"tuned": tuned, "defaults": plain})
    is_better = fmean(tuned) < fmean(plain) and (test.rank_test or 0.0) < _SIGNIFICANT
    return Tuning(
        solver, parameters, defaults, len(runs), fit, fmean(tuned), fmean(plain), test, is_better
    )

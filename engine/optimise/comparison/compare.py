"""Chosen solvers over many seeds."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

import numpy as np

from ninefold.engine.core.control import Control
from ninefold.engine.optimise.comparison import metrics
from ninefold.engine.optimise.comparison.runs import Difference, Progress, differences, run_all
from ninefold.engine.optimise.fronts.front import Front, with_complements
from ninefold.engine.optimise.fronts.solve import find_front
from ninefold.engine.optimise.settings import ALL_SOLVERS, PROVEN_GAP, Result, Settings
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.data import Project
from ninefold.engine.project.goals import goal_figure

_BAND_POINTS = 40


@dataclass(frozen=True)
class Band:
    """The best so far at each time: its median over the runs, and its 10th and 90th percentiles."""

    seconds: list[float]
    low: list[float]
    median: list[float]
    high: list[float]


@dataclass(frozen=True)
class Standing:
    """Figures are complements, or uses where one is minimised, of the runs that found a design."""

    solver: str
    runs: int
    found: int
    best: float | None
    mean: float | None
    worst: float | None
    deviation: float | None
    hits: int | None  # Of the optimum, if that is proven.
    seconds: float
    convergence: Band


@dataclass(frozen=True)
class FrontStanding:
    """Means over the runs. `hypervolume` is a share of the exact solver's, where there is one."""

    solver: str
    runs: int
    points: float
    qm: float
    sm: float
    dm: float
    mid: float
    hypervolume: float
    true_points: float | None  # The share of them that it found, if the whole front is proven.
    seconds: float


@dataclass(frozen=True)
class Comparison:
    """Of solvers for one objective, or else for fronts."""

    standings: list[Standing]
    fronts: list[FrontStanding]
    tests: list[Difference]
    is_complete: bool
    remark: str = ""


def figure_of(project: Project, result: Result) -> float | None:
    return None if result.figures is None else goal_figure(project, result.figures)


def _runs(solvers: Sequence[str], runs: int, time_limit: float) -> list[Settings]:
    """The exact solver once, as the yardstick; then seed by seed, so that a stop is fair to all."""
    random = [solver for solver in solvers if ALL_SOLVERS[solver].is_random]
    seeded = [Settings(solver, seed, time_limit) for seed in range(runs) for solver in random]
    return [Settings(time_limit=time_limit), *seeded]


def compare(
    project: Project,
    solvers: Sequence[str],
    runs: int,
    time_limit: float,
    control: Control,
    on_progress: Progress,
    *,
    of_fronts: bool,
) -> Comparison:
    given = project, _runs(solvers, runs, time_limit), control, on_progress
    if of_fronts:
        return _of_fronts(solvers, run_all(find_front, *given), control)
    return _of_results(project, solvers, run_all(solve, *given), control)


def _of_results(
    project: Project, solvers: Sequence[str], ended: list[tuple[Settings, Result]], control: Control
) -> Comparison:
    proofs = (r for settings, r in ended if settings.solver == "exact" and r.status == "optimal")
    optimum = next((figure_of(project, result) for result in proofs), None)
    standings, samples = [], {}
    for solver in solvers:
        if not (results := [result for settings, result in ended if settings.solver == solver]):
            continue
        figures = [x for result in results if (x := figure_of(project, result)) is not None]
        best, mean, worst = (f(figures) if figures else None for f in (min, fmean, max))
        deviation = stdev(figures) if len(figures) > 1 else None
        hits = (
            None if optimum is None else sum(x <= optimum * (1 + 2 * PROVEN_GAP) for x in figures)
        )
        seconds = fmean(result.seconds for result in results)
        counts = solver, len(results), len(figures)
        standings.append(
            Standing(*counts, best, mean, worst, deviation, hits, seconds, _band(results))
        )
        if ALL_SOLVERS[solver].is_random:
            samples[solver] = figures
    remark = "" if optimum is not None else "No optimum was proven, so hits are not counted."
    return Comparison(standings, [], differences(samples), not control.stopped, remark)


def _band(results: Sequence[Result]) -> Band:
    courses = [[(p.seconds, p.best) for p in r.convergence if p.best is not None] for r in results]
    tracks = [np.array(course).T for course in courses if course]
    if not tracks:
        return Band([], [], [], [])
    first, last = max(track[0, 0] for track in tracks), max(result.seconds for result in results)
    times = np.geomspace(first, max(first, last), _BAND_POINTS)
    bests = [
        best[np.maximum(np.searchsorted(at, times, side="right") - 1, 0)] for at, best in tracks
    ]
    return Band(times.tolist(), *np.percentile(bests, [10, 50, 90], axis=0).tolist())


def _of_fronts(
    solvers: Sequence[str], ended: list[tuple[Settings, Front]], control: Control
) -> Comparison:
    if not (ended := [(settings, front) for settings, front in ended if len(front)]):
        return Comparison([], [], [], not control.stopped, "No run found a design that fits.")
    places = metrics.scaled([with_complements(front.objectives) for _, front in ended])
    exact = ended[0][1] if ended[0][0].solver == "exact" else None
    whole = metrics.hypervolume(places[0]) if exact else 1.0
    rows: dict[str, list[list[float]]] = {solver: [] for solver in solvers}
    for seed in sorted({settings.seed for settings, _ in ended}):
        rivals = [
            i
            for i, (s, _) in enumerate(ended)
            if s.solver in rows and (s.seed == seed or s.solver == "exact")
        ]
        shares = metrics.quality([places[index] for index in rivals]) if rivals else []
        for index, share in zip(rivals, shares, strict=True):
            (settings, front), own = ended[index], places[index]
            if settings.seed == seed:
                shape = metrics.spacing(own), metrics.diversity(own), metrics.ideal_distance(own)
                found = (
                    metrics.quality([places[0], own])[1] if exact and exact.epsilon == 0 else 0.0
                )
                rows[settings.solver].append(
                    [
                        len(own),
                        share,
                        *shape,
                        metrics.hypervolume(own) / whole,
                        found,
                        front.seconds,
                    ]
                )
    standings = []
    for solver, table in rows.items():
        if table:
            points, qm, sm, dm, mid, volume, found, seconds = np.mean(table, axis=0).tolist()
            true_points = found if exact and exact.epsilon == 0 else None
            standings.append(
                FrontStanding(
                    solver, len(table), points, qm, sm, dm, mid, volume, true_points, seconds
                )
            )
    samples = {
        s: [row[5] for row in table] for s, table in rows.items() if ALL_SOLVERS[s].is_random
    }
    remark = f"Hypervolume is a share of the exact solver's. {exact.message}" if exact else ""
    return Comparison([], standings, differences(samples), not control.stopped, remark)

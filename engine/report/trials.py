"""Simulations, comparisons and tunings as sections."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from ninefold.engine.core.chance import Chance
from ninefold.engine.optimise.settings import ALL_SOLVERS
from ninefold.engine.project.data import Project
from ninefold.engine.report import wording
from ninefold.engine.report.charts import Chart, Series, goal_scale, objective_axis
from ninefold.engine.report.parts import (
    Cell,
    Note,
    Part,
    Section,
    Table,
    amount,
    headline,
    share,
    titled,
)
from ninefold.engine.simulation.estimate import Estimate

if TYPE_CHECKING:
    from ninefold.engine.optimise.comparison.compare import Comparison
    from ninefold.engine.optimise.comparison.tune import Tuning
    from ninefold.engine.simulation.first_failure import MeanTime


def _value(project: Project, complement: float | None) -> Cell:
    return "" if complement is None else headline(project, Chance.of_complement(complement), 5)


def _verdict(project: Project, exact: Chance, estimate: Estimate, first_come: bool) -> str:
    low, high = estimate.interval
    if low <= exact.complement <= high:
        return "The exact value lies within the 95 % interval."
    errors = abs(estimate.mean - exact.complement) / (estimate.standard_error or 1.0)
    why = "One run in twenty falls outside by chance."
    if first_come:
        why = "It is for crews that share their time; here they finish one job first."
    elif any(b.test_intervals for d in project.diagrams for b in d.blocks):
        why += " The exact model also spreads repairs over the test interval; here they are real."
    return f"The exact value lies outside the 95 % interval: {errors:.1f} standard errors. {why}"


def simulation_section(
    project: Project, exact: Chance | None, course: Sequence[Estimate], *, first_come: bool = False
) -> Section:
    """`course` ends with the latest estimate."""
    last = course[-1]
    length = (
        titled("Time simulated", project.time_unit)
        if project.measure != "reliability"
        else "Missions"
    )
    rows = [("Exact", headline(project, exact))] if exact else []
    verdict, is_pfd = "This design has no exact model to compare with.", project.measure == "pfd"
    best, worst = (_value(project, end) for end in last.interval)
    if last.complement is None:
        rows.append((f"Simulated, at {'most' if is_pfd else 'least'}", worst))
    else:
        rows += [
            ("Simulated", _value(project, last.complement)),
            ("95 % from", best if is_pfd else worst),
            ("95 % to", worst if is_pfd else best),
        ]
    if exact:
        verdict = _verdict(project, exact, last, first_come)
    effort = [("Failures seen", amount(last.failures)), (length, amount(last.length, 3))]
    parts: list[Part] = [
        last.message or verdict,
        Table(("Figure", wording.headline_name(project)), rows),
        Table(("The run", "Amount"), effort),
    ]
    if last.method == "splitting":
        parts.append(Note("Failures are rare, so most were forced, and weighed by their chance."))
    if known := [(e.length, e.complement, *e.interval) for e in course if e.complement]:
        x, middle, lows, highs = zip(*known, strict=True)
        series = [
            Series("", x, highs, "band", base=lows),
            Series("simulated, with 95 %", x, middle, "line"),
        ]
        if exact:
            series.append(Series("exact", [x[0], x[-1]], [exact.complement] * 2, "dashed", 1))
        label = wording.headline_title(project)
        parts.append(Chart("Simulation", length, label, series, "log", goal_scale(project)))
    return Section("Simulation", parts)


def first_failure_section(project: Project, found: "MeanTime") -> Section:
    if found.time is None or found.interval is None:
        return Section("First failure", [found.message])
    names = "Simulated", "95 % from", "95 % to"
    rows = [
        (name, amount(x, 4)) for name, x in zip(names, (found.time, *found.interval), strict=True)
    ]
    title = titled("Mean time to the first failure from new", project.time_unit)
    return Section("First failure", [Table(("Figure", title), rows)])


def _tests(comparison: "Comparison", of: str) -> Section:
    rows = [
        (
            f"{ALL_SOLVERS[t.first].label} and {ALL_SOLVERS[t.second].label}",
            amount(t.t_test, 3, "too few runs"),
            amount(t.rank_test, 3, "too few runs"),
        )
        for t in comparison.tests
    ]
    if not rows:
        return Section("Tests", ["Tests need two solvers that depend on a seed."])
    about = (
        f"Two-sided p-values on {of}. Below 0.05, chance is an unlikely cause of the difference."
    )
    return Section(
        "Tests", [about, Table(("Solvers", "Welch's t-test", "Mann–Whitney rank test"), rows)]
    )


def _remarks(comparison: "Comparison") -> list[Part]:
    stopped = (
        "" if comparison.is_complete else "Stopped early: only the runs that ended are counted."
    )
    return [remark for remark in (stopped, comparison.remark) if remark]


def comparison_sections(project: Project, comparison: "Comparison") -> list[Section]:
    if comparison.fronts:
        return _front_sections(comparison)
    cell = amount if wording.minimised_name(project) else partial(_value, project)
    rows, series = [], []
    for index, s in enumerate(comparison.standings):
        label, band = ALL_SOLVERS[s.solver].label, s.convergence
        counts = amount(s.runs), amount(s.found)
        figures = cell(s.best), cell(s.mean), cell(s.worst), amount(s.deviation, 3)
        rows.append((label, *counts, *figures, amount(s.hits), amount(s.seconds, 3)))
        times = [1e3 * seconds for seconds in band.seconds]
        series += [
            Series("", times, band.high, "band", index, band.low),
            Series(label, times, band.median, "line", index),
        ]
    headers = (
        "Solver",
        "Runs",
        "With a design",
        "Best",
        "Mean",
        "Worst",
        "Standard deviation",
        "With the optimum",
        "Mean time (s)",
    )
    label, scale = objective_axis(project)
    about = Note(f"The figure of each run that found a design: {label}.")
    chart = Chart("Best so far: median, 10 to 90 %", "Time (ms)", label, series, "log", scale)
    return [
        Section("Standings", [*_remarks(comparison), Table(headers, rows), about]),
        Section("Convergence", [chart]),
        _tests(comparison, "the goal's figure"),
    ]


def _front_sections(comparison: "Comparison") -> list[Section]:
    rows = [
        (
            ALL_SOLVERS[s.solver].label,
            amount(s.runs),
            *(amount(x, 3) for x in (s.points, s.qm, s.sm, s.dm, s.mid)),
            amount(s.hypervolume, 4),
            share(s.true_points),
            amount(s.seconds, 3),
        )
        for s in comparison.fronts
    ]
    headers = (
        "Solver",
        "Runs",
        "Points",
        "QM",
        "SM",
        "DM",
        "MID",
        "Hypervolume",
        "Share of the true front",
        "Mean time (s)",
    )
    about = (
        "Means over the runs. Higher is better for QM (share of the best points), DM (spread) and "
        "hypervolume; lower for SM (unevenness) and MID (distance from the ideal)."
    )
    parts = [about, *_remarks(comparison), Table(headers, rows).without_blanks()]
    return [Section("Standings", parts), _tests(comparison, "hypervolume")]


def tuning_section(tuning: "Tuning") -> Section:
    if tuning.r_squared is None:
        verdict = f"All {tuning.runs} trial runs did equally well, so there is nothing to tune."
    else:
        outcome = "beat" if tuning.is_better else "did not clearly beat"
        verdict = (
            f"A quadratic fitted to {tuning.runs} runs (R² = {tuning.r_squared:.2f}) gave "
            "these settings. On fresh seeds they "
            f"{outcome} the defaults (rank test, p = {tuning.test.rank_test or 0:.2g})."
        )
    labels = {p.key: f"{p.label} ({p.key})" for p in ALL_SOLVERS[tuning.solver].parameters}
    rows = [
        (labels[key], amount(tuning.defaults[key]), amount(value))
        for key, value in tuning.parameters.items()
    ]
    rows.append(
        (
            "Mean shortfall from the best run",
            share(tuning.default_shortfall),
            share(tuning.shortfall),
        )
    )
    title = f"Tuning {ALL_SOLVERS[tuning.solver].label}"
    return Section(title, [verdict, Table(("Parameter", "Default", "Tuned"), rows)])

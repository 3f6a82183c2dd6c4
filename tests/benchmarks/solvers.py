"""Solving and evaluating."""

import json
import subprocess
import sys
from functools import partial
from statistics import geometric_mean, median

from ninefold.engine.analysis.evaluate import evaluate
from ninefold.engine.core.folders import ROOT
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.file import load
from tests import generated
from tests.benchmarks import peers
from tests.benchmarks.timing import row, seconds, table, timed
from tests.cases import EXPECTED, case


def _exact(name, project=None):
    time, result = timed(partial(solve, project or case(name)))
    known = None if project else EXPECTED[name]["complement"]
    assert known is None or result.figures.goal.complement <= known * (1 + 2e-6), name
    row(
        name,
        "exact",
        seconds(time),
        "proven" if result.status == "optimal" else f"gap {result.gap:.2%}",
    )


def _seeds(name, solver, count, within):
    project, best = case(name), EXPECTED[name]["complement"]
    solve(project, Settings(solver))
    results = [solve(project, Settings(solver, seed)) for seed in range(count)]
    hits = sum(result.figures.goal.complement <= best * (1 + within) for result in results)
    times = [result.seconds for result in results]
    goal = "optimal" if within < 1e-3 else f"within {within:.0%}"
    row(
        name,
        solver,
        f"{seconds(median(times))}, at most {seconds(max(times))}",
        f"{goal} on {hits} of {count} seeds",
    )


def main_job():
    table("Problem", "Solver", "Time", "Result")
    for name in ("repairable-3", "repairable-4"):
        _exact(name)
        _seeds(name, "ica", 100, 2e-6)
    _exact("fleet")
    _exact("repairable-4, limits × 10⁶", generated.with_limits_times(case("repairable-4"), 1e6))


def _beside(name, ours, complement_of, peer, *, warms=True):
    time, outcome = timed(ours)
    other, (complement, _) = timed(peer, warms=warms)
    assert complement is None or complement_of(outcome) <= complement * (1 + 2e-6), name
    row(
        name,
        seconds(time),
        seconds(other),
        f"{other / time:,.0f}×" if other > 20 * time else f"{other / time:.1f}×",
    )
    return other / time


def _proven(result):
    assert result.status == "optimal"
    return result.figures.goal.complement


def series():
    table("Problem", "Ninefold", "HiGHS", "Ratio")
    ratios = []
    for name in (f"plant-{size}-{copy}" for size in (14, 50, 100, 300) for copy in (1, 2)):
        ratios.append(
            _beside(
                name, partial(solve, case(name)), _proven, peers.highs(case(name), 120), warms=False
            )
        )
    row("geometric mean", "", "", f"{geometric_mean(ratios):.0f}×")
    print()
    table("Problem", "Ninefold", "RePyability", "Ratio")
    for name in ("fyffe", "fyffe-mixing"):
        _beside(name, partial(solve, case(name)), _proven, peers.repyability_allocation(case(name)))


_APART = """
import sys
import tests.benchmarks
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.solve import solve
from tests import cases, generated
from tests.benchmarks.timing import peak_megabytes
solve(cases.case("plant-300-1"))
project = generated.plant(int(sys.argv[1])) if sys.argv[1].isdigit() else cases.case(sys.argv[1])
result = solve(project, Settings(time_limit=5))
near = next(p.seconds for p in result.convergence if p.best and (p.bound or 0) >= p.best * 0.9999)
print(near, result.seconds, result.gap, peak_megabytes())
"""


def scale():
    table("Problem", "To a gap of 1e-4", "In all", "Last gap", "Peak memory")
    for name in ("plant-1000", "2500", "5000", "10000"):
        printed = subprocess.check_output([sys.executable, "-c", _APART, name], cwd=ROOT)
        near, whole, gap, memory = map(float, printed.split())
        label = f"generated, {int(name):,} blocks" if name.isdigit() else name
        row(label, seconds(near), seconds(whole), f"{gap:.1e}", f"{memory:.0f} MB")


def diagrams():
    table("Diagram", "Ninefold", "RePyability", "Ratio")
    for name, project in (("grid-10", case("grid-10")), ("16 × 16 grid", generated.grid(16))):
        ours = partial(evaluate, project, with_mean_times=False)
        _beside(
            name,
            ours,
            lambda found: found.figures.system.complement,
            peers.repyability_value(project),
        )


def missions():
    table("Problem", "Solver", "Time", "Result")
    _exact("mixed-strategy")
    _seeds("mixed-strategy", "ga", 10, 0.01)
    _exact("mixed-strategy-gamma")
    for name in ("rrap-series", "rrap-series-parallel", "rrap-bridge"):
        _exact(name)
        _seeds(name, "ica-ga", 10, 0.01)


def complex_structures(folder):
    times, published, right = [], [], 0
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        result = solve(load(folder / f"{name}.rbd"))
        right += abs(_proven(result) / expected["complement"] - 1) <= 2e-6
        times.append(result.seconds)
        published.append(expected["published_seconds"])
    table("", "Right and proven", "In all", "The slowest")
    row("Ninefold", f"{right} of {len(times)}", seconds(sum(times)), seconds(max(times)))
    row("Published, on another machine", "", f"{sum(published):,.0f} s", f"{max(published):,.0f} s")

"""Pareto fronts."""

from functools import partial
from statistics import fmean, median
from time import perf_counter

from ninefold.engine.core.control import Control
from ninefold.engine.optimise.comparison import metrics
from ninefold.engine.optimise.comparison.compare import compare
from ninefold.engine.optimise.fronts.front import with_complements
from ninefold.engine.optimise.fronts.solve import find_front
from ninefold.engine.optimise.settings import FRONT_SOLVERS, Settings
from tests import generated
from tests.benchmarks import peers
from tests.benchmarks.timing import row, seconds, table, timed
from tests.cases import case

SEEDS = range(3)


def speed():
    find_front(case("trade-off-4"), Settings("nsga2"))
    table("Problem", "Time of exact", "Points", "ε")
    for name in ("trade-off-4", "trade-off-4-system", "trade-off-20", "trade-off-100"):
        time, front = timed(partial(find_front, case(name)), warms=name != "trade-off-100")
        row(name, seconds(time), f"{len(front):,}", f"{front.epsilon:g}")
    print()
    table("Problem", "nsga2", "pymoo", "Ratio", "Hypervolume: nsga2", "pymoo")
    for name in ("trade-off-4-system", "trade-off-20", "trade-off-100"):
        ours = [find_front(case(name), Settings("nsga2", seed)) for seed in SEEDS]
        run, theirs, times = peers.pymoo_nsga2(case(name), 300, 100_000), [], []
        for seed in SEEDS:
            began = perf_counter()
            theirs.append(run(seed))
            times.append(perf_counter() - began)
        fronts = [*(f.objectives for f in (find_front(case(name)), *ours)), *theirs]
        whole, *own = map(metrics.hypervolume, metrics.scaled([*map(with_complements, fronts)]))
        volumes = [each / whole for each in own]
        time, other = median(front.seconds for front in ours), median(times)
        means = (f"{fmean(part):.4f}" for part in (volumes[: len(SEEDS)], volumes[len(SEEDS) :]))
        row(name, seconds(time), seconds(other), f"{other / time:.0f}×", *means)


def quality():
    table(
        "Subsystems, most units", "Solver", "Points", "QM", "SM", "DM", "MID", "Hypervolume", "Time"
    )
    for count, most in ((5, 6), (10, 8), (20, 10), (50, 8), (100, 6)):
        given = (
            generated.trade_off(count, most),
            list(FRONT_SOLVERS),
            5,
            60,
            Control(),
            lambda _: None,
        )
        for s in compare(*given, of_fronts=True).fronts:
            label = f"{count}, {most}" if s.solver == "exact" else ""
            solver = s.solver + " (ε 1 %)" * (s.solver == "exact" and s.true_points is None)
            figures = (f"{x:.3f}" for x in (s.qm, s.sm, s.dm, s.mid, s.hypervolume))
            row(label, solver, f"{s.points:,.0f}", *figures, seconds(s.seconds))

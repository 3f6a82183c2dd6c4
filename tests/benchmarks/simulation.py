"""The simulation on plants that hardly ever fail."""

from time import process_time

from ninefold.engine.simulation.estimate import Effort
from ninefold.engine.simulation.simulate import quick_estimate, simulate
from tests.benchmarks.timing import row, seconds, table
from tests.simulated import with_known_value


def rare_failures():
    table("Problem", "Unavailability", "Run", "CPU time", "Standard error", "Off by")
    for name in ("high-nines", "generators", "pool-bridge", "fleet"):
        project, exact = with_known_value(name)
        given = project, project.design, project.pool_crews
        quick_estimate(*given)
        for run, function, *more in ("quick", quick_estimate), ("10 s", simulate, Effort()):
            began = process_time()
            estimate = function(*given, *more)
            time, error = process_time() - began, estimate.standard_error / exact
            off = estimate.complement / exact - 1
            row(name, f"{exact:.2g}", run, seconds(time), f"{error:.1%}", f"{off:+.1%}")

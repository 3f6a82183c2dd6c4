"""Running the simulation, and its 95% interval."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from math import exp, inf, sqrt

import numpy as np
from numpy.random import Generator

from ninefold.engine.analysis.study import Study
from ninefold.engine.core.control import Control, Stopped, lazy_module
from ninefold.engine.core.formats import amount_text
from ninefold.engine.project.problems import refusal
from ninefold.engine.simulation import events
from ninefold.engine.simulation.estimate import DEFAULT_SECONDS, Estimate
from ninefold.engine.simulation.plant import Plant, plant_of

MOST_UNITS = 2_000_000
_FEWEST_FAILURES, _BATCHES = 10, 24
# The run is a set number of stretches, so that a seed gives the same result on any machine that
# gets through them in the time. A stretch takes about 10 ms.
_WORK_A_STRETCH, _STRETCHES_A_SECOND = 500_000, 35
# It ends early once the interval is within this share of the complement.
_PRECISE = 0.005
_Z = 1.959963984540054


def simulate(
    study: Study,
    seed: int = 0,
    seconds: float = DEFAULT_SECONDS,
    on_progress: Callable[[Estimate], None] | None = None,
) -> Estimate:
    """Of the goal's value: the system's, or the weakest block's. A stop keeps what there is."""
    project, control, blocks = study.project, study.control.child(), study.figures.blocks
    if sum(choice.n for choice in study.design.values()) > MOST_UNITS:
        raise refusal("design", None, "", f"the limit for a simulation is {MOST_UNITS:,} units")
    is_weakest = project.goal.maximize == "weakest_block"
    weakest = max(blocks, key=lambda name: blocks[name].loss) if is_weakest else None
    plant, random = plant_of(project, study.design, weakest), np.random.default_rng(seed)
    if project.measure == "availability":
        estimates = _operation(plant, project.time_unit, random, control)
    else:
        estimates = _missions(plant, project.mission_time or 0.0, random, control)
    estimate = Estimate(None, None, None, 0, 0.0, "Stopped before anything was simulated.")
    with control.running(seconds), suppress(Stopped):
        for stretch, estimate in enumerate(estimates, 1):
            if on_progress:
                on_progress(estimate)
            error = _Z * (estimate.standard_error or inf)
            is_precise = stretch >= _BATCHES and error <= _PRECISE * (estimate.complement or 0.0)
            if is_precise or stretch >= max(seconds * _STRETCHES_A_SECOND, _BATCHES + 1):
                break
    return estimate


def _too_rare(failures: int, length: float, what: str) -> Estimate:
    seen = f"{failures} in {amount_text(length, 3)} {what}"
    message = f"Failures are too rare to estimate in the time given: {seen}."
    return Estimate(None, None, None, failures, length, message)


def _missions(plant: Plant, time: float, random: Generator, control: Control) -> Iterator[Estimate]:
    """With Wilson's interval."""
    state, failures, trials = events.new_state(plant), 0, 0
    count = max(_WORK_A_STRETCH // (len(plant.units) + 2 * len(plant.groups) + 4), 1)
    while True:
        failures += events.missions(plant, state, time, count, random, control.flag)
        control.check()
        trials += count
        if failures < _FEWEST_FAILURES:
            yield _too_rare(failures, trials, "missions")
            continue
        share, pull = failures / trials, _Z**2 / trials
        error = sqrt(share * (1 - share) / trials)
        half = sqrt((_Z * error) ** 2 + pull**2 / 4)
        low, high = ((share + pull / 2 + side * half) / (1 + pull) for side in (-1, 1))
        yield Estimate(share, (low, min(high, 1.0)), error, failures, trials)


def _operation(plant: Plant, unit: str, random: Generator, control: Control) -> Iterator[Estimate]:
    """By the means of equal batches, on a log scale. The run-in from all units new is left out."""
    state = events.new_state(plant)
    events.commission(plant, state, random)
    duration, work = min(max(state.agenda[1], 1e-12), 1e200), 0
    while work < _WORK_A_STRETCH / 2 and duration < 1e200:
        duration *= 2
        work = events.operate(plant, state, duration, random, control.flag)[2]
        control.check()
    downs: list[float] = []
    failures = 0
    while True:
        down, more, _ = events.operate(plant, state, duration, random, control.flag)
        control.check()
        downs.append(down / duration)
        failures, length = failures + more, duration * len(downs)
        if min(downs) == 1:
            yield Estimate(1.0, (1.0, 1.0), 0.0, failures, length, "The system was never up.")
        elif failures < _FEWEST_FAILURES or len(downs) < 4:
            yield _too_rare(failures, length, unit)
        else:
            batches = np.array_split(downs, min(len(downs), _BATCHES))
            share = float(np.mean(downs))
            deviations = [batch.sum() - share * len(batch) for batch in batches]
            error = sqrt(np.sum(np.square(deviations)) / (1 - 1 / len(batches))) / len(downs)
            reach = lazy_module("scipy.special").stdtrit(len(batches) - 1, 0.975) * error
            spread = exp(reach / share) if share else 1.0
            yield Estimate(
                share, (share / spread, min(share * spread, 1.0)), error, failures, length
            )

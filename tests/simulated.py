"""Short simulations, and explicit Markov chains to hold them against."""

import json
from unittest.mock import patch

import msgspec
import numpy as np

from ninefold.engine.project.data import Choice, Design, Project
from ninefold.engine.simulation import batches, run
from ninefold.engine.simulation.estimate import Effort
from ninefold.engine.simulation.simulate import simulate
from tests.cases import DATA, EXPECTED, case, solved

PLANTS = json.loads((DATA / "plants/expected.json").read_text(encoding="utf-8"))


def plant(name):
    """With its best design, or else its smallest."""
    fields = json.loads((DATA / f"plants/{name}.rbd").read_text(encoding="utf-8"))
    del fields["format"]
    project, known = msgspec.convert(fields, Project), PLANTS[name]
    design = msgspec.convert(known.get("design", {}), Design)
    for block in project.blocks:
        n, interval = block.unit_range[0], next(iter(block.test_intervals), None)
        active = block.k if block.strategies[0] == "standby" else n
        crews = None if interval or block.pool else block.crews[0]
        units = dict.fromkeys(block.components[:1], n)
        design.setdefault(block.name, Choice(units, active, crews, test_interval=interval))
    return msgspec.structs.replace(project, design=design, pool_crews=known.get("pool_crews", {}))


def with_known_value(name):
    """A plant or a case with its best design, and its exact complement."""
    if name in PLANTS:
        return plant(name), PLANTS[name]["complement"]
    return solved(case(name)), EXPECTED[name]["complement"]


def briefly(function, project, *more, seed=1, first_come=False, work=250_000):
    """The fewest batches, each of that much work, with no time limit in reach."""
    with patch.object(batches, "BATCH_WORK", work), patch.object(run, "_WORK_A_SECOND", 5_000):
        effort = Effort(seed, 200.0, first_come)
        return function(project, project.design, project.pool_crews, *more, effort)


def simulated(project, **settings):
    return briefly(simulate, project, **settings)


def assert_near(estimate, exact, precision=0.1):
    assert abs(estimate.complement - exact) <= 4 * estimate.standard_error
    assert estimate.standard_error <= precision * exact
    assert estimate.interval[0] < estimate.complement < estimate.interval[1]


def generator_of(start, moves):
    """The states that `moves(state)`, pairs of a rate and a state, reach, and their matrix."""
    states, rates = [start], []
    for number, state in enumerate(states):
        for rate, following in moves(state):
            if following not in states:
                states.append(following)
            rates.append((number, states.index(following), rate))
    matrix = np.zeros((len(states), len(states)))
    for start, end, rate in rates:
        matrix[start, end] += rate
        matrix[start, start] -= rate
    return states, matrix


def steady_mean(start, moves, figure):
    states, matrix = generator_of(start, moves)
    matrix[:, 0] = 1
    shares = np.linalg.solve(matrix.T, np.eye(len(states))[0])
    return float(shares @ [figure(state) for state in states])

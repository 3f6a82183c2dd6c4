"""The peers. Each function prepares a problem, and returns the call that is timed."""

from math import expm1

import numpy as np

from ninefold.engine.core.control import Control
from ninefold.engine.models.block_models import BlockModels
from ninefold.engine.models.tables import TableMaker
from ninefold.engine.optimise.fronts.solve import for_the_front, front_task
from ninefold.engine.optimise.question import Question
from ninefold.engine.structure.system import System


def highs(project, time_limit):
    """A series project as a 0–1 programme over our tables. The call returns the complement."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    limits = np.array([resource.limit for resource in project.resources]) * (1 + 1e-9)
    maker = TableMaker(BlockModels(project, Control()), Question(project).columns)
    room = maker.least_use + limits - maker.least_use.sum(axis=0)
    options = maker.build(room, 0.0).options
    count = len(options.loss)
    one_each = csr_array((np.ones(count), (options.groups(), np.arange(count))))
    constraints = [LinearConstraint(one_each, 1, 1), LinearConstraint(options.use.T, ub=limits)]

    def run():
        # Scaled, or HiGHS's absolute gap of 1e-6 would end the search before the relative one.
        found = milp(
            options.loss * 1e4,
            constraints=constraints,
            integrality=np.ones(count),
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": 1e-6, "time_limit": time_limit},
        )
        if found.x is None:
            return None, None
        return -expm1(-float(options.loss @ found.x.round())), found.mip_gap

    return run


def _rbd(project):
    from repyability import NonRepairableRBD
    from surpyval import FixedEventProbability

    catalogue = project.catalogue()
    models = {
        block.name: FixedEventProbability.from_params(
            float(1 - catalogue[block.components[0]].life.p)
        )
        for block in project.blocks
    }
    return lambda: NonRepairableRBD(list(project.links), models)


def repyability_value(project):
    """The call builds the diagram and returns its complement."""
    build = _rbd(project)
    return lambda: (1 - float(np.ravel(build().sf())[0]), 0.0)


def repyability_allocation(project):
    """The call is `allocate_redundancy` alone, and returns the complement."""
    from repyability import ComponentOption

    rbd, catalogue = _rbd(project)(), project.catalogue()
    costs = {
        block.name: [
            ComponentOption(name, float(catalogue[name].life.p), catalogue[name].use)
            for name in block.components
        ]
        for block in project.blocks
    }
    arguments = {
        "budget": {resource.name: resource.limit for resource in project.resources},
        "max_units": {block.name: block.units[1] for block in project.blocks},
        "mixing": project.blocks[0].mix_types,
    }
    return lambda: (1 - rbd.allocate_redundancy(costs, **arguments).reliability, 0.0)


def pymoo_nsga2(project, population, evaluations):
    """Over our tables, vectorised, with pymoo's integer recipe. The call takes a seed."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM
    from pymoo.operators.repair.rounding import RoundingRepair
    from pymoo.operators.sampling.rnd import IntegerRandomSampling
    from pymoo.optimize import minimize

    project = for_the_front(project)
    _, task = front_task(
        System(BlockModels(project, Control())), Question(project, project.trade_off[1:])
    )
    options, limited = task.options, np.isfinite(task.limits)
    combine = np.sum if project.goal.maximize == "system" else np.max

    class Allocation(Problem):
        def _evaluate(self, x, out):
            rows = x.astype(int) + options.start[:-1]
            use = options.use[rows].sum(axis=1)
            out["F"] = np.column_stack([combine(options.loss[rows], axis=1), use[:, :2]])
            out["G"] = (use - task.limits)[:, limited]

    problem = Allocation(
        len(options), 3, int(limited.sum()), xl=0, xu=np.diff(options.start) - 1, vtype=int
    )

    def run(seed):
        rounded = {"eta": 3.0, "vtype": float, "repair": RoundingRepair()}
        operators = {"crossover": SBX(prob=1.0, **rounded), "mutation": PM(prob=1.0, **rounded)}
        algorithm = NSGA2(population, sampling=IntegerRandomSampling(), **operators)
        return minimize(problem, algorithm, ("n_eval", evaluations), seed=seed).F

    return run

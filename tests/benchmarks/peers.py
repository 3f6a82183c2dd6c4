"""The peers. Each function prepares a problem, and returns the call that is timed."""

from math import expm1

import numpy as np

from engine.blocks.tables import TableMaker
from engine.blocks.value import BlockModels
from engine.control import Control


def highs(project, time_limit):
    """A series project as a 0–1 programme over our tables. The call returns the complement."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    limits = np.array([resource.limit for resource in project.resources]) * (1 + 1e-9)
    names = [resource.name for resource in project.resources]
    options = TableMaker(BlockModels(project, Control()), names).build(limits, 0.0).options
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

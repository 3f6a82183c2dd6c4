"""The design with one block serviced at other ages."""

import numpy as np
from msgspec.structs import replace

from ninefold.engine.analysis.study import Study
from ninefold.engine.project.figures import Figures

_POINTS, _BEYOND = 25, 2.0


def against_service_age(study: Study, path: str) -> dict[float | None, Figures]:
    """At the ages that the block offers, and a range round them, in order. None is never."""
    offered = study.models.blocks[study.models.index_of[path]].service_ages
    ages = [age for age in offered if age is not None]
    ages += np.geomspace(min(ages) / _BEYOND, max(ages) * _BEYOND, _POINTS).tolist()
    found: dict[float | None, Figures] = {}
    for age in (*sorted(set(ages)), None):
        study.control.check()
        choices = study.choices | {path: replace(study.choices[path], service_age=age)}
        found[age] = study.system.brief_figures(study.candidate._replace(choices=choices))
    return found

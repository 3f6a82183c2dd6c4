"""The problems with known answers, and small projects made to order."""

import json
from pathlib import Path

from ninefold.engine.core.control import Control
from ninefold.engine.core.folders import EXAMPLES
from ninefold.engine.project.data import Block, Component, Project
from ninefold.engine.project.file import load
from tests.generated import series

DATA = Path(__file__).parent / "data"
EXPECTED = json.loads((DATA / "cases/expected.json").read_text())


def path_of(name):
    own = DATA / "cases" / f"{name}.rbd"
    return own if own.exists() else EXAMPLES / f"{name}.rbd"


def case(name):
    return load(path_of(name))


def solved(project):
    from ninefold.engine.optimise.solve import solve

    return solve(project).stored_in(project)


def study_of(project):
    from ninefold.engine.analysis.study import Study

    return Study(project, Control())


def one_block(life, choice=None, *, repair=None, time=1.0, use=None, **settings):
    """Repaired if it has a repair rate."""
    return Project(
        measure="availability" if repair else "reliability",
        mission_time=time,
        components=(Component("U", life, repair, use or {}),),
        blocks=(Block("B", ("U",), **settings),),
        links=tuple(series(["B"])),
        design=choice and {"B": choice},
    )


def alike(life, links, repair=None):
    """A block of one unit at each name in the links."""
    names = sorted({name for link in links for name in link} - {"in", "out"})
    return Project(
        measure="availability" if repair else "reliability",
        mission_time=1.0,
        components=(Component("U", life, repair),),
        blocks=tuple(Block(name, ("U",), units=(1, 1)) for name in names),
        links=tuple(links),
    )


BRIDGE = [*series("ab"), *series("cd"), ("a", "e"), ("c", "e"), ("e", "b"), ("e", "d")]

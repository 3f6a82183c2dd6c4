"""The next-best designs among undominated options, by Lawler's partition of the tables."""

from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

import numpy as np

from ninefold.engine.analysis.study import Study
from ninefold.engine.core.arrays import Ints
from ninefold.engine.core.control import Control, Stopped
from ninefold.engine.models.value import BlockModels
from ninefold.engine.optimise.exact.search import search
from ninefold.engine.optimise.session import Session
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.task import Task
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.structure.figures import figures_of

_WANTED = 4
_SECONDS = 1.2


@dataclass(frozen=True)
class RunnersUp:
    """Best first, without the design itself. Unless `is_complete`, better ones may be missing."""

    designs: list[Figures]
    is_complete: bool


class _Part(NamedTuple):
    """The designs that are `rows` before group `first`, and avoid the `barred` rows."""

    objective: float
    rows: Ints
    first: int
    barred: tuple[int, ...]


def runners_up(study: Study) -> RunnersUp | str:
    if study.project.is_tunable:
        return "p can be tuned by any small amount, so no design is the next best"
    control, tables, is_complete = study.control.child(), None, False
    ranked: list[_Part] = []
    with control.running(_SECONDS), suppress(Stopped, ProjectError):
        session = Session(study.project, BlockModels(study.project, control), study.bdd)
        for _ in session.steps(search, Settings()):
            control.check()
        if (widest := session.widest()) is not None:
            tables, task = widest
            _rank(task, ranked, control)
        is_complete = True
    study.control.check()
    designs = []
    for part in ranked if tables else ():
        choices = tables.choices(part.rows) if tables else []
        design, losses = (
            dict(zip(study.design, choices, strict=True)),
            study.models.values_of(choices).losses,
        )
        if design != study.design:
            designs.append(figures_of(study.models, study.bdd, design, losses))
    return RunnersUp(designs[:_WANTED], is_complete)


def _rank(task: Task, ranked: list[_Part], control: Control) -> None:
    """Keep the best designs so far in `ranked`, so that a stop leaves them there."""
    groups, every = task.options.groups(), np.arange(len(task.options.loss))

    def explore(rows: Ints, first: int, barred: tuple[int, ...]) -> None:
        allowed = (groups >= first) | (every == rows[groups])
        allowed[list(barred)] = False
        options = task.options.only(kept := np.flatnonzero(allowed))
        if not np.diff(options.start).all():
            return
        cutoff = ranked[-1].objective if len(ranked) > _WANTED else inf
        part, best = replace(task, options=options, cutoff=cutoff), None
        for report in search(part, Settings(), control):
            control.check()
            if report.rows is not None and (objective := part.objective(report.rows)) < cutoff:
                cutoff, best = objective, _Part(objective, kept[report.rows], first, barred)
        if best is not None:
            ranked[:] = sorted([*ranked, best], key=lambda each: each.objective)[: _WANTED + 1]

    explore(task.options.start[:-1], 0, ())
    for place in range(_WANTED):
        if place < len(ranked):
            _, rows, first, barred = ranked[place]
            # The smallest parts first: they soon give a cutoff for the large ones.
            for group in range(len(rows) - 1, first - 1, -1):
                explore(rows, group, (*(barred if group == first else ()), rows[group]))

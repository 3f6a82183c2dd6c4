"""The next-best designs among undominated options, by Lawler's partition of the tables."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

import numpy as np
from msgspec import structs

from ninefold.engine.analysis.study import Study
from ninefold.engine.core.arrays import Ints
from ninefold.engine.core.control import Control, Stopped
from ninefold.engine.models.block_models import Candidate
from ninefold.engine.optimise.exact.search import search
from ninefold.engine.optimise.fronts.pareto import TooLarge
from ninefold.engine.optimise.joint.session import JointSession
from ninefold.engine.optimise.session import TableSession
from ninefold.engine.optimise.sessions import require_tunable
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.task import Task
from ninefold.engine.optimise.tunable.session import TunableSession
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.structure.system import System

_WANTED = 4
_SECONDS = 2.0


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
    if not study.can_be_solved:
        return "some of the project's other options have no exact model"
    control, is_complete = study.control.child(), False
    found: list[Callable[[], list[Candidate]]] = []  # The last says what a stop has left.
    with control.running(_SECONDS), suppress(Stopped, ProjectError):
        system = study.system.under(control)
        rank = _jointly if system.models.is_joint else _by_tables
        if study.project.is_tunable:
            require_tunable(study.project, system)
            rank = _by_counts
        try:
            rank(system, found)
        except TooLarge:
            _jointly(system, found)
        is_complete = True
    study.control.check()
    own = _untuned(study.candidate)
    others = [each for each in (found[-1]() if found else []) if _untuned(each) != own]
    return RunnersUp([*map(study.system.figures, others[:_WANTED])], is_complete)


def _untuned(candidate: Candidate) -> Candidate:
    """A design with another p is no other design."""
    choices = {path: structs.replace(each, p=None) for path, each in candidate.choices.items()}
    return candidate._replace(choices=choices)


def _by_counts(system: System, found: list[Callable[[], list[Candidate]]]) -> None:
    session = TunableSession(system.project, system, wanted=_WANTED + 1)
    found.append(session.ranked)
    for _ in session.steps(search, Settings()):
        session.control.check()


def _by_tables(system: System, found: list[Callable[[], list[Candidate]]]) -> None:
    session = TableSession(system.project, system)
    for _ in session.steps(search, Settings()):
        session.control.check()
    if (widest := session.widest()) is not None:
        tables, task = widest
        ranked: list[_Part] = []
        found.append(lambda: [tables.candidate(part.rows) for part in ranked])
        _rank(task, ranked, session.control)


def _jointly(system: System, found: list[Callable[[], list[Candidate]]]) -> None:
    session = JointSession(system.project, system, wanted=_WANTED + 1)
    found.append(lambda: [candidate for _, candidate, _ in session.leaders.kept])
    for _ in session.steps(search, Settings()):
        session.control.check()
    if session.refusal is not None:
        raise session.refusal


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

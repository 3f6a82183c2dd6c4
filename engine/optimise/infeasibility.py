"""When nothing fits: which limit or target is in the way, and what it would have to be."""

from decimal import ROUND_FLOOR, Decimal
from math import inf
from typing import NamedTuple

from msgspec.structs import replace

from ninefold.engine.core.chance import Chance
from ninefold.engine.core.control import Stopped
from ninefold.engine.core.formats import amount_text, decimal_text, value_text
from ninefold.engine.optimise.exact.search import search
from ninefold.engine.optimise.sessions import open_session
from ninefold.engine.optimise.settings import PROVEN_GAP, Settings
from ninefold.engine.project.data import Goal, Project
from ninefold.engine.project.design import fits
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.structure.system import System

# After this many seconds, a question makes do with the best answer so far.
_PATIENCE = 2.0

Limits = dict[str, float | None]


class _Answer(NamedTuple):
    best: float
    is_proven: bool


def explain(project: Project, system: System) -> str:
    """For a project that is proven to have no design."""
    target = project.goal.target
    sentences = ["No design fits the limits."]
    if target is not None:
        sentences = [f"No design reaches the target of {decimal_text(target)} within the limits."]
    questions = _Questions(project, system)
    try:
        if trips := questions.trips():
            sentences.append(trips)
        if target is not None and (reach := questions.best_value()).best < inf:
            most = value_text(Chance(reach.best), rounding=ROUND_FLOOR)
            sentences.append(
                f"The target would have to be {most} or lower."
                if reach.is_proven
                else f"A target of {most} can be met."
            )
        sentences.append(questions.single_limits() or ("" if trips else questions.several_limits()))
    except Stopped:
        sentences.append("The run ended before it was known what would have to change.")
    except ProjectError as error:
        sentences.append(f"What else would have to change is not known: {error}.")
    return " ".join(sentence for sentence in sentences if sentence)


class _Questions:
    def __init__(self, project: Project, system: System) -> None:
        self._project, self._system, self._control = project, system, system.models.control
        self._limits = {r.name: r.limit for r in project.resources if r.limit is not None}

    def best_value(self) -> _Answer:
        return self._ask(Goal(maximize="system"), dict(self._limits))

    def trips(self) -> str:
        if (most := self._project.most_trips_a_year) is None:
            return ""
        free = replace(self._project, most_trips_a_year=None)
        if self._answer(free).best == inf:
            return ""
        return f"The limit of {amount_text(most)} spurious trips a year is in the way."

    def single_limits(self) -> str:
        changes = []
        for name, limit in self._limits.items():
            least = self._least(name, {**self._limits})
            if least.best < inf:
                needed, now = amount_text(least.best), amount_text(limit)
                changes.append(
                    f"the limit on {name} would have to be at least {needed} (it is {now})"
                    if least.is_proven
                    else f"a limit on {name} of {needed} would be enough (it is {now})"
                )
        if not changes:
            return ""
        opening = (
            "With the rest as it is, " if self._project.goal.target is None else "To meet it, "
        )
        return opening + "; or ".join(changes) + "."

    def several_limits(self) -> str:
        """Put the limits back one by one, each raised no more than the ones before it demand."""
        raised: Limits = {}
        changes = []
        for name, limit in self._limits.items():
            least = self._least(name, raised)
            if least.best == inf:
                return _RANGES if least.is_proven else ""
            raised[name] = max(limit, least.best)
            if not fits(least.best, limit):
                changes.append(f"{name} from {amount_text(limit)} to {amount_text(least.best)}")
        if not changes:
            return "" if self._limits else _RANGES
        return (
            f"Several limits are in the way. It would be enough to raise {' and '.join(changes)}."
        )

    def _least(self, name: str, limits: Limits) -> _Answer:
        goal = Goal(minimize=name, target=self._project.goal.target or Decimal(0))
        return self._ask(goal, {**limits, name: None})

    def _ask(self, goal: Goal, limits: Limits) -> _Answer:
        resources = tuple(replace(r, limit=limits.get(r.name)) for r in self._project.resources)
        return self._answer(replace(self._project, goal=goal, resources=resources))

    def _answer(self, asked: Project) -> _Answer:
        session = open_session(asked, self._system)
        deadline = self._control.seconds() + _PATIENCE
        for _ in session.steps(search, Settings()):
            if self._control.seconds() > deadline and session.best < inf:
                break
        return _Answer(session.best, session.bound >= session.best * (1 - PROVEN_GAP))


_RANGES = "No limit is in the way: the components, or the ranges of n and r, allow no better."

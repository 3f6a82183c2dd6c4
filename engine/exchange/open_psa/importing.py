"""From an Open-PSA file to a project."""

from collections import Counter
from collections.abc import Collection
from math import inf
from pathlib import Path

from ninefold.engine.core.control import Control
from ninefold.engine.exchange.open_psa.definitions import GATE, Definition, Definitions
from ninefold.engine.exchange.open_psa.drawing import draw
from ninefold.engine.exchange.open_psa.elements import read_elements
from ninefold.engine.exchange.open_psa.probabilities import (
    DEFAULT_MISSION_TIME,
    Probabilities,
    fixed_life,
)
from ninefold.engine.exchange.open_psa.tree import FaultTree, read_gates
from ninefold.engine.project.checks import MOST_NODES
from ninefold.engine.project.data import Component, Fixed, Project, Resource
from ninefold.engine.project.problems import Problem, ProjectError, refusal

SUFFIXES = (".xml", ".opsa")
_NAMES_SHOWN = 5


class TopNeeded(ProjectError):
    """One of the gates `names` must be chosen. `reason` is a sentence that holds no user's text."""

    def __init__(self, problem: Problem, reason: str, names: list[str]) -> None:
        self.reason, self.names = reason, names
        cause = f"{problem.cause} with --top: {_listed(names, 20)}"
        super().__init__(problem._replace(cause=cause))


def import_tree(
    path: Path,
    top: str | None = None,
    mission_time: float | None = None,
    control: Control | None = None,
) -> tuple[Project, list[str]]:
    """The project of a top gate, and remarks on it. Raises ProjectError, and Stopped."""
    if mission_time is not None and not 0 < mission_time < inf:
        raise refusal("", None, "mission_time", "must be above 0")
    definitions = Definitions(read_elements(path))
    gate = _only_top(definitions) if top is None else definitions.gate(top)
    tree, events = read_gates(definitions, gate, control or Control())
    remarks = [f'the {kind} "{name}" is left out' for kind, name in definitions.scenarios]
    remarks += _add_lives(tree, definitions, events, mission_time)
    sheets = draw(tree)
    if sum(len(sheet.blocks) + len(sheet.junctions) for sheet in sheets) > MOST_NODES:
        raise gate.fault(f"its diagram passes the limit of {MOST_NODES:,} blocks and junctions")
    project = Project(
        name=gate.name,
        notes=gate.element.label,
        measure="availability" if tree.mission_time is None else "reliability",
        mission_time=tree.mission_time,
        resources=(Resource("cost"),),
        components=tuple(
            Component(tree.names[event], life, notes=tree.labels[event])
            for event, life in tree.lives.items()
        ),
        assemblies=tuple(sheets[1:]),
        blocks=sheets[0].blocks,
        junctions=sheets[0].junctions,
        links=sheets[0].links,
    )
    return project, remarks


def _only_top(definitions: Definitions) -> Definition:
    gates = [each for each in definitions.all if each.kind == GATE]
    tops = definitions.top_gates()
    names = [top.name for top in tops]
    if definitions.scenarios:
        kind, name = min(definitions.scenarios, key=lambda pair: pair[0] != "event tree")
        cause = "a block diagram cannot hold it"
        if not tops:
            raise refusal(kind, name, "", cause)
        problem = Problem(kind, name, "", f"{cause}. To import a fault tree alone, choose its gate")
        raise TopNeeded(problem, f"A block diagram cannot hold the file's {kind}.", names)
    if not gates:
        raise refusal("", None, "", "has no gates")
    if len(tops) > 1:
        has = f"has {len(tops):,} top gates"
        raise TopNeeded(Problem("", None, "", f"{has}, so choose one"), f"The file {has}.", names)
    # Where no gate is a top, some gates use each other. Reading them names the circle.
    done: set[Definition] = set()
    for gate in () if tops else gates:
        done.update(definitions.in_order_of_use(gate, done.__contains__, len(gates)))
    return tops[0]


def _add_lives(
    tree: FaultTree, definitions: Definitions, events: dict[int, Definition], given: float | None
) -> list[str]:
    """An event keeps its life if it reads it at the mission time. Returns remarks."""
    year_or_given = given or DEFAULT_MISSION_TIME
    probabilities = Probabilities(definitions, year_or_given)
    lives = {signal: probabilities.life_of(event) for signal, event in events.items()}
    times = Counter(time for _, time in lives.values() if time is not None)
    remarks, frozen = [], []
    tree.mission_time = given
    if probabilities.uses_mission_time and given is None:
        tree.mission_time = year_or_given
        remarks.append(f"the file gives no mission time, so {year_or_given:,g} h is assumed")
    elif times and given is None:
        tree.mission_time = times.most_common(1)[0][0]
    for signal, (life, time) in lives.items():
        event = events[signal]
        if time is not None and time != tree.mission_time:
            life = fixed_life(probabilities.probability_of(event))
        if isinstance(life, Fixed) and (time is not None or probabilities.follows_time(event)):
            frozen.append(event.name)
        tree.lives[signal] = life
    if tree.mission_time is None:
        remarks.append(
            "the probabilities are read as unavailabilities. If they are chances of failing "
            "during a mission, measure reliability and give its time"
        )
    if frozen:
        remarks.append(
            "these events are taken as fixed probabilities, which will not follow a change of "
            f"the mission time: {_listed(frozen)}"
        )
    if probabilities.averaged:
        remarks.append(f"a distribution is taken at its mean in {_listed(probabilities.averaged)}")
    if missing := [events[signal].name for signal, life in tree.lives.items() if life is None]:
        remarks.append(f"the file gives no probability for {_listed(missing)}")
    return remarks


def _listed(names: Collection[str], most: int = _NAMES_SHOWN) -> str:
    shown = ", ".join(f'"{name}"' for name in list(names)[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"

"""A fault tree, and how one is read from a model's definitions."""

from dataclasses import dataclass, field

from ninefold.engine.core.control import Control
from ninefold.engine.core.logic import FALSE, FIRST_VARIABLE, TRUE, Logic
from ninefold.engine.exchange.open_psa.definitions import (
    BASIC_EVENT,
    EVENT_TAGS,
    HOUSE_EVENT,
    Definition,
    Definitions,
)
from ninefold.engine.exchange.open_psa.elements import Element
from ninefold.engine.project.data import Life

MOST_DEPTH = 5_000
_NEGATING = ("not", "nand", "nor", "xor", "iff", "imply", "cardinality")
TRUTHS = {"true": TRUE, "1": TRUE, "false": FALSE, "0": FALSE}


@dataclass
class FaultTree:
    """A signal of its logic is true when failed. Each variable is a basic event, with a life."""

    logic: Logic
    top: int = FALSE
    names: dict[int, str] = field(default_factory=dict)
    labels: dict[int, str] = field(default_factory=dict)
    lives: dict[int, Life | None] = field(default_factory=dict)
    mission_time: float | None = None  # In hours, as are the lives.


def read_gates(
    definitions: Definitions, top: Definition, control: Control
) -> tuple[FaultTree, dict[int, Definition]]:
    """The tree under `top` without its lives, and the basic events that are left in it."""
    # An event needs no definition, so there may be as many as there are uses.
    most_events = sum(len(each.references) for each in definitions.all)
    tree = FaultTree(Logic(FIRST_VARIABLE + most_events))
    formulas = _Formulas(definitions, tree.logic)
    events: dict[int, Definition] = {}
    for each in definitions.in_order_of_use(top, formulas.signals.__contains__, MOST_DEPTH):
        control.check()
        if each.kind == BASIC_EVENT:
            signal = FIRST_VARIABLE + len(events)
            events[signal] = each
        elif each.body is not None:
            signal = formulas.signal_of(each, each.body)
        elif each.kind == HOUSE_EVENT:
            signal = FALSE
        else:
            raise each.fault("has no formula")
        formulas.signals[each] = signal
        if signal not in tree.names:
            tree.names[signal], tree.labels[signal] = each.name, each.element.label
    tree.top = formulas.signals[top]
    if tree.top in (FALSE, TRUE):
        how_often = "always" if tree.top == TRUE else "never"
        raise top.fault(f"{how_often} occurs, whatever the basic events do: see its house events")
    used = tree.logic.parents(tree.top)
    return tree, {signal: event for signal, event in events.items() if signal in used}


class _Formulas:
    def __init__(self, definitions: Definitions, logic: Logic) -> None:
        self._definitions, self._logic = definitions, logic
        self.signals: dict[Definition, int] = {}

    def signal_of(self, owner: Definition, formula: Element) -> int:
        tag = formula.tag
        if tag in ("constant", "bool"):
            if (value := formula.attribute("value").lower()) not in TRUTHS:
                raise owner.fault(f'a constant must be true or false, not "{value[:40]}"')
            return TRUTHS[value]
        if owner.kind == HOUSE_EVENT:
            raise owner.fault("must be a constant, true or false")
        if tag in EVENT_TAGS:
            return self.signals[self._definitions.target(owner, formula)]
        if tag not in ("and", "or", "atleast", *_NEGATING):
            raise owner.fault(f"<{tag}> is not a kind of gate")
        inputs = [self.signal_of(owner, child) for child in formula.children]
        if not inputs:
            raise owner.fault(f"its <{tag}> has no inputs")
        if tag == "and":
            return self._logic.all_of(inputs)
        if tag == "or":
            return self._logic.any_of(inputs)
        if tag == "atleast":
            return self._logic.at_least(_least(owner, formula), inputs)
        if tag == "not" and inputs in ([TRUE], [FALSE]):  # As when a house event switches a branch.
            return FALSE if inputs == [TRUE] else TRUE
        raise owner.fault(
            f'uses "{tag}", which a block diagram cannot hold: there, a failure never helps. '
            "Only and, or and at-least gates can be imported"
        )


def _least(owner: Definition, formula: Element) -> int:
    text, count = formula.attribute("min"), len(formula.children)
    if not (text.isdecimal() and len(text) < 10 and 1 <= int(text) <= count):
        raise owner.fault(f'needs at least "{text[:40]}" of its inputs; it must be 1 to {count}')
    names = [child.attributes["name"] for child in formula.children if child.tag in EVENT_TAGS]
    if len(set(names)) < len(names):
        raise owner.fault("lists an input twice, which leaves open whether it counts twice")
    return int(text)

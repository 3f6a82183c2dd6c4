"""One block's choice, by its model's decisions: filled in, checked, or made allowed."""

from typing import Any

from msgspec.structs import replace

from ninefold.engine.models import decisions
from ninefold.engine.models.decisions import NOT_DECIDED, Decision
from ninefold.engine.models.model import Model
from ninefold.engine.project.data import Block, Choice
from ninefold.engine.project.problems import ProjectError, refusal

NOTHING = Choice()  # Stands for a choice that is left out.


def design_fault(name: str, key: str, cause: str) -> ProjectError:
    return refusal("design of block", name, key, cause)


def with_decisions(name: str, choice: Choice, decided: list[Decision], **given: Any) -> Choice:
    for decision in decided:
        given[decision.key] = value = decision.settled(decision.of(choice))
        if cause := decision.fault(value):
            raise design_fault(name, decision.key, cause)
    for key in NOT_DECIDED if choice is not NOTHING else ():
        if key not in given and getattr(choice, key):
            raise design_fault(name, key, NOT_DECIDED[key])
    return Choice(**given)


def _units_of(block: Block, choice: Choice) -> dict[str, int]:
    if not choice.units:
        lowest, highest = block.unit_range
        n = max(lowest, choice.k or (block.k_choices or (0,))[0])
        return {block.components[0]: min(n, highest or n)}
    for name, count in choice.units.items():
        if name not in block.components:
            raise design_fault(block.name, "units", f'"{name}" is not one of its components')
        if count < 0:
            raise design_fault(block.name, "units", f'the count of "{name}" is negative')
    return {name: count for name, count in choice.units.items() if count}


def complete_choice(model: Model, choice: Choice) -> Choice:
    """With its defaults filled in. Raises ProjectError if it is not allowed."""
    block = model.block
    units = _units_of(block, choice)
    n = sum(units.values())
    count_of_units, *decided = model.decisions(next(iter(units), block.components[0]), n)
    if cause := count_of_units.fault(n):
        raise design_fault(block.name, "units", cause)
    if len(units) > 1 and not block.mix_types:
        raise design_fault(block.name, "units", "has several types of unit, which needs mix_types")
    if choice.active is None:
        if block.may_wait and block.strategies[0] == "active":
            choice = replace(choice, active=n)
    elif choice.active != n and not block.may_wait:
        raise design_fault(block.name, "active", f"must be {n}, not {choice.active}")
    return with_decisions(block.name, choice, decided, units=units, active=n)


def nearest_choice(model: Model, choice: Choice) -> Choice:
    block = model.block
    units = {name: n for name, n in choice.units.items() if name in block.components and n > 0}
    n = decisions.units(block.unit_range).nearest(sum(choice.units.values()))
    name = next(iter(units), block.components[0])
    if sum(units.values()) != n or not block.mix_types:
        units = {name: n}
    if choice.active in (None, choice.n):
        choice = replace(choice, active=n)
    elif "mixed" not in block.strategies:
        choice = replace(choice, active=min(model.needed(name), n))
    given = {each.key: each.nearest(each.of(choice)) for each in model.decisions(name, n)[1:]}
    return replace(Choice(units, n), **given)

"""What a design's results must say: warnings, and the assumptions that apply to it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ninefold.engine.core.formats import listed
from ninefold.engine.models import assumptions
from ninefold.engine.models.assumptions import Assumption
from ninefold.engine.models.block_models import BlockModels, Candidate
from ninefold.engine.models.repairable import Repairable
from ninefold.engine.project.connections import has_branches, is_bypassed
from ninefold.engine.project.data import Choice
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.plant import Sheet
from ninefold.engine.project.problems import Problem

# Times that differ by less than this share are alike.
_ALIKE = 1e-9
_FIRST_COME = (
    "The figures are for crews that share their time; if they finish one job first, the downtime "
    "can be several times longer"
)


def warnings_of(models: BlockModels, candidate: Candidate) -> tuple[str, ...]:
    found = [*unlike_jobs(models, candidate), *_idle_common_causes(models, candidate)]
    if models.project.repair_during_mission and models.project.is_mission:
        found += _repairs_that_end(models, candidate)
    return tuple(map(str, found))


def unlike_jobs(models: BlockModels, candidate: Candidate) -> Iterator[Problem]:
    """Where jobs of unlike lengths may wait for the same crews, the order of work matters."""
    design = candidate.choices
    times: dict[str, list[float]] = defaultdict(list)
    out: dict[str, int] = defaultdict(int)
    for model, copies in zip(models.models, models.plant.multiples(design), strict=True):
        block = model.block
        if not (isinstance(model, Repairable) and (block.pool or block.service_ages)):
            continue
        own, most = _job_times(model, choice := design[block.name]), model.units(choice).most_failed
        if block.pool is not None:
            times[block.pool] += own
            out[block.pool] += most * copies
        elif _are_unlike(own) and most > (choice.crews or most):
            cause = f"its repairs and services take unlike times, and share crews. {_FIRST_COME}"
            yield Problem("block", block.name, "", cause, False)
    for pool, own in times.items():
        if _are_unlike(own) and out[pool] > candidate.pool_crews[pool]:
            cause = f"its jobs take unlike times. {_FIRST_COME}"
            yield Problem("crew pool", pool, "", cause, False)


def _job_times(model: Repairable, choice: Choice) -> list[float]:
    component = model.component_of(choice)
    service = [component.service_time or 0.0] if choice.serviced_at is not None else []
    return [1 / (component.repair_rate or 1.0), *service]


def _are_unlike(times: list[float]) -> bool:
    return max(times) > min(times) * (1 + _ALIKE)


def _idle_common_causes(models: BlockModels, candidate: Candidate) -> Iterator[Problem]:
    names = []
    for model in models.models:
        if (block := model.block).common_cause and block.may_be_redundant:
            choice = candidate.choices[block.name]
            if choice.n == (choice.k or block.k) and not (choice.n > 1 and model.trips(choice)):
                names.append(block.name)
    if names:
        others = f" (nor in {listed(names[1:])})" if names[1:] else ""
        cause = f"has no effect in this design{others}, with no more units than are needed"
        yield Problem("block", names[0], "common_cause", cause, False)


def _repairs_that_end(models: BlockModels, candidate: Candidate) -> Iterator[Problem]:
    cause = (
        "is repaired only until it first goes down, though there is a path round it, so the "
        "reliability may be far too low. Draw redundant units as one block, or read the time to "
        "the first failure under availability"
    )

    def visit(sheet: Sheet, has_way_round: bool) -> Iterator[Problem]:
        for block, member in zip(sheet.diagram.physical_blocks, sheet.members, strict=True):
            choice = candidate.choices[sheet.prefix + block.name]
            if isinstance(member, Sheet):
                is_spared = choice.n > block.k or is_bypassed(sheet.diagram, block.name)
                yield from visit(member, has_way_round or is_spared)
            elif choice.crews and (has_way_round or is_bypassed(sheet.diagram, block.name)):
                yield Problem("block", sheet.prefix + block.name, "", cause, False)

    return visit(models.plant.top, False)


def with_assumptions(figures: Figures, models: BlockModels, candidate: Candidate) -> Figures:
    found = assumptions_of(models, candidate)
    return replace(figures, assumptions=tuple(each.text for each in found if each.flatters))


def assumptions_of(models: BlockModels, candidate: Candidate) -> dict[Assumption, list[str]]:
    """Each with the blocks that it is about; none, if it is about the whole plant."""
    found: dict[Assumption, list[str]] = defaultdict(list)
    for model in models.models:
        choice = candidate.choices[model.block.name]
        for assumption in dict.fromkeys(model.assumptions(choice)):
            found[assumption].append(model.block.name)
        if model.has_capacity:
            found[assumptions.CAPACITIES_ADD].append(model.block.name)
    for sheet in models.plant.sheets[1:]:
        if candidate.choices[sheet.path].n > 1:
            found[assumptions.INDEPENDENT_COPIES].append(sheet.path)
    if any(has_branches(sheet.diagram) for sheet in models.plant.sheets):
        found[assumptions.INDEPENDENT_BLOCKS] = []
    if models.project.measure == "pfd":
        found[assumptions.LOW_DEMAND] = []
    return dict(found)

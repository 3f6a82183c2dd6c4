"""What the figures take for granted, as far as it bears on this design."""

from collections.abc import Iterator

from ninefold.engine.models.lives import has_memory
from ninefold.engine.project.data import Design, Fixed, Project, Tunable
from ninefold.engine.report import wording
from ninefold.engine.report.parts import Bullet, Section
from ninefold.engine.report.subject import Subject, Topic


def _sections(subject: Subject) -> Iterator[Section]:
    yield Section(
        "Assumptions", [*map(Bullet, _assumptions(subject.project, subject.study.design))]
    )


def _assumptions(project: Project, design: Design) -> Iterator[str]:
    catalogue, chosen = project.catalogue(), [(b, design[b.name]) for b in project.physical_blocks]
    lives = [catalogue[name].life for _, choice in chosen for name in choice.units]
    yield (
        "Blocks fail independently of each other. A block is up while k of its n units work, and "
        "the system works while a path of such blocks leads from in to out."
    )
    if any(block.same_as for block in project.blocks):
        yield "A mirrored block is one physical block drawn twice: it fails in both places at once."
    if project.measure == "reliability":
        yield "All units are new at the start of the mission, and nothing is repaired during it."
    else:
        yield "Availability is the long-run share of time up. A year is 8,760 hours."
    if any(choice.crews for _, choice in chosen):
        yield (
            "Each block has its own crews. A crew repairs one unit at a time, in an exponential "
            "time, and the unit is then as good as new."
        )
        yield wording.down_rule_text(project, design)
        if not all(block.fail_while_down for block, _ in chosen):
            yield "That units stop failing in a block that is down is the more optimistic choice."
        if any(map(has_memory, lives)):
            yield "Any life counts by its mean. In the long run that is exact."
    if project.measure == "reliability" and any(isinstance(x, Fixed | Tunable) for x in lives):
        yield (
            "A fixed or tuned p is the chance of lasting the mission. For the MTTF and for other "
            "times, such a unit is taken to fail at a constant rate."
        )
    if project.measure == "availability" and not all(choice.crews for _, choice in chosen):
        yield "A unit with a fixed or tuned p is up for that share of the time, and needs no crew."
    if any(choice.active != choice.n for _, choice in chosen):
        yield (
            "A waiting unit is switched in, at once, only when fewer than k would be running. "
            "While it waits, it fails at the given share of a running unit's rate."
        )
        if any(block.switch and block.switch.p < 1 for block, _ in chosen):
            yield (
                "A continuous switch must be alive at every switch-over. An on-demand switch "
                "succeeds each time with its p, and one miss ends the block."
            )
    if any(block.common_cause and choice.n > block.k for block, choice in chosen):
        repair = ", with a repair of its own" * (project.measure == "availability")
        yield (
            f"A common cause is an independent element in series with its block{repair}. It takes "
            "the share β of each unit's hazard."
        )
    else:
        yield "No failure has a common cause. With one, redundancy would buy less than is shown."


TOPIC = Topic(assumptions=_sections)

"""What the figures take for granted, as far as it bears on this design."""

from collections.abc import Iterator

from ninefold.engine.analysis.study import Study
from ninefold.engine.core import formats
from ninefold.engine.models.lives import has_memory, is_bare_chance
from ninefold.engine.models.warnings import assumptions_of
from ninefold.engine.report import wording
from ninefold.engine.report.parts import Bullet, Section
from ninefold.engine.report.subject import Subject, Topic


def _sections(subject: Subject) -> Iterator[Section]:
    study = subject.study
    texts: dict[bool, list[str]] = {True: [], False: list(_general(study))}
    for assumption, paths in assumptions_of(study.models, study.candidate).items():
        where = f" ({formats.listed([formats.inline(path) for path in paths])})" if paths else ""
        texts[assumption.flatters].append(assumption.text + where)
    if texts[True]:
        about = "Each of these can make a plant look many times better than it is."
        yield Section("Assumptions that flatter", [about, *map(Bullet, texts[True])])
    yield Section("Assumptions", [*map(Bullet, texts[False])])


def _general(study: Study) -> Iterator[str]:
    project, models = study.project, study.models
    chosen = [(block, study.choices[block.name]) for block in models.blocks]
    lives = [models.catalogue[name].life for _, choice in chosen for name in choice.units]
    repaired = [(block, choice) for block, choice in chosen if choice.crews or block.pool]
    joined = ", but for shared crews and backups" * bool(models.pooled or models.backup_of)
    yield (
        f"Blocks fail independently of each other{joined}. A block is up while k of its n units "
        "work, and the system works while a path of such blocks leads from in to out."
    )
    if any(block.same_as for diagram in project.diagrams for block in diagram.blocks):
        yield "A mirrored block is one physical block drawn twice: it fails in both places at once."
    if project.is_mission:
        unrepaired = ", and nothing is repaired during it" * (not repaired)
        yield f"All units are new at the start of the mission{unrepaired}."
    elif models.tested:
        yield (
            "The system's figure is its mean from one overhaul to the next, which leaves all "
            "tested units as new. Untested blocks are in their steady state. A year is 8,760 hours."
        )
    else:
        yield "Availability is the long-run share of time up. A year is 8,760 hours."
    if repaired:
        whose = "A block that is in no pool" if models.pooled else "Each block"
        yield (
            f"{whose} has its own crews. A crew repairs one unit at a time, in an exponential "
            "time, and the unit is then as good as new."
        )
    if rule := wording.down_rule_text(project, study.design):
        yield rule
        if not all(block.fail_while_down for block, _ in repaired):
            yield "That units stop failing in a block that is down is the more optimistic choice."
        if any(map(has_memory, lives)) and study.estimate is None and not project.is_mission:
            yield "A life counts by its mean, up to any service. In the long run that is exact."
    if any(map(is_bare_chance, lives)):
        yield (
            "A fixed or tuned p is the chance of lasting the mission. For the MTTF and for other "
            "times, such a unit is taken to fail at a constant rate."
            if project.is_mission
            else "A unit with a fixed or tuned p is up for that share of the time, with no crew."
        )
    if any(choice.active != choice.n for _, choice in chosen):
        yield (
            "A waiting unit is switched in only when fewer than k would be running. While it "
            "waits, it fails at the given share of a running unit's rate."
        )
        if any(block.switch and block.switch.p < 1 for block, _ in chosen):
            yield (
                "A continuous switch must be alive at every switch-over. An on-demand switch "
                "succeeds each time with its p, and one miss ends the block."
            )
    if any(block.common_cause and choice.n > (choice.k or block.k) for block, choice in chosen):
        repair = ", with a repair of its own" * (not project.is_mission)
        yield (
            f"A common cause is an independent element in series with its block{repair}. It takes "
            "the share β of each unit's hazard."
        )
    else:
        yield "No failure has a common cause. With one, redundancy would buy less than is shown."


TOPIC = Topic(assumptions=_sections)

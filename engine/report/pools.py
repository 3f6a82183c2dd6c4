"""Shared crews: how busy they are, what waiting for them costs, and the order of their work."""

from collections.abc import Iterator

from ninefold.engine.analysis.pools import PoolFigures, pool_figures
from ninefold.engine.analysis.simulated import first_come_estimate
from ninefold.engine.core import formats
from ninefold.engine.core.chance import Chance
from ninefold.engine.project.data import Project
from ninefold.engine.report import wording
from ninefold.engine.report.parts import Alert, Cell, Note, Section, Table, amount, share, shortfall
from ninefold.engine.report.subject import Subject, Topic, once
from ninefold.engine.simulation.estimate import Estimate

_MOST_SENTENCES = 2


def first_come_text(project: Project, estimate: Estimate) -> str:
    low, high = (wording.shortfall_text(project, end) for end in estimate.interval)
    name = wording.lowered(wording.shortfall_name(project))
    opening = f"If crews finish one job before the next, the {name} is"
    if estimate.complement is None:
        return f"{opening} at most {high} (simulated)."
    middle = wording.shortfall_text(project, estimate.complement)
    return f"{opening} {middle} (simulated; 95 % from {low} to {high})."


@once
def _pools(subject: Subject) -> dict[str, PoolFigures]:
    return pool_figures(subject.study)


@once
def _first_come(subject: Subject) -> list[Alert]:
    estimate = first_come_estimate(subject.study.models, subject.study.candidate)
    return [] if estimate is None else [Alert(first_come_text(subject.project, estimate))]


def _sentences(subject: Subject) -> Iterator[str]:
    yield from _first_come(subject)
    whole, name = subject.figures.system.complement, wording.loss_name(subject.project)
    for pool, own in list(_pools(subject).items())[:_MOST_SENTENCES]:
        crews = formats.counted(own.crews, "crew")
        text = (
            f"{formats.quoted(pool)} has {crews}, busy {formats.share_text(own.busy)} of the time"
        )
        if whole:
            waiting = formats.share_text(own.complement_from_waiting / whole)
            text += f"; waiting for a crew causes {waiting} of the {name}"
        yield f"{text}."


def pools_section(project: Project, pools: dict[str, PoolFigures]) -> Section:
    def cell(complement: float | None) -> Cell:
        return "" if complement is None else shortfall(project, Chance.of_complement(complement))

    name = wording.shortfall_name(project)
    rows = [
        (
            pool,
            amount(own.crews),
            share(own.busy),
            share(own.queued),
            cell(own.complement_from_waiting),
            cell(own.complement_with_one_fewer),
            cell(own.complement_with_one_more),
            amount(own.total_cost_with_one_fewer, 6),
            amount(own.total_cost_with_one_more, 6),
        )
        for pool, own in pools.items()
    ]
    headers = (
        *("Pool", "Crews", "Busy", "More jobs than crews"),
        *(f"{name} from waiting", f"{name}, one crew fewer", f"{name}, one crew more"),
        *("Total cost, one fewer", "Total cost, one more"),
    )
    about = Note("Each pool is changed by itself, with the same units and regardless of limits.")
    return Section("Crew pools at work", [Table(headers, rows).without_blanks(), about])


def _sections(subject: Subject) -> Iterator[Section]:
    if pools := _pools(subject):
        section = pools_section(subject.project, pools)
        yield section._replace(parts=[*section.parts, *_first_come(subject)])


TOPIC = Topic(sentences=_sentences, figures=_sections)

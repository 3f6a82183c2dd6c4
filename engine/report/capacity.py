"""The plant's output against the demand, and its bottleneck."""

from collections.abc import Iterator

import numpy as np

from ninefold.engine.analysis.output import (
    output_distribution,
    shares_of_lost_production,
    shortfall_of,
)
from ninefold.engine.analysis.study import Study
from ninefold.engine.core import formats
from ninefold.engine.project.data import Demand
from ninefold.engine.report.charts import Chart, Series, Zone, bars
from ninefold.engine.report.parts import Cell, Note, Part, Section, Table, amount, chance, titled
from ninefold.engine.report.subject import Subject, Topic, once
from ninefold.engine.structure.joint_value import JointValue

_MOST_STEPS, _MOST_LEVELS_NAMED, _MOST_BARS = 400, 4, 12
# The log axis goes down to this share of the chance that the demand is not met.
_DEPTH = 1e-4


@once
def _shares(subject: Subject) -> list[tuple[str, float]]:
    """The greatest first."""
    joint = subject.study.joint
    if joint is None or not subject.study.models.sized or subject.is_abridged:
        return []
    return sorted(shares_of_lost_production(joint).items(), key=lambda each: -each[1])


def _sentences(subject: Subject) -> Iterator[str]:
    project, found = subject.project, shortfall_of(subject.study)
    if found and project.demand and found.loss_of_load_a_year:
        unserved = formats.amount_text(found.unserved_a_year, 3)
        unit = f"{project.demand.unit or 'units of demand'} × {project.time_unit}"
        time = formats.spelt(formats.span_text(found.loss_of_load_a_year, project.time_unit))
        yield f"It falls short of the demand for {time} a year, and {unserved} {unit} go unserved."
    if (shares := _shares(subject)) and shares[0][1]:
        path, part = formats.quoted(shares[0][0]), formats.share_text(shares[0][1])
        yield f"The bottleneck is {path}, with {part} of the lost production."


def demand_table(study: Study) -> Table:
    project, met, served = study.project, study.figures.met, study.figures.served
    assert met is not None
    assert served is not None
    rows: list[tuple[str, Cell]] = [
        ("Chance that the demand is met", chance(met, 6)),
        ("Share of the demand that is served (production availability)", chance(served, 6)),
    ]
    if (found := shortfall_of(study)) and project.demand:
        unit = f"{project.demand.unit or 'demand'} × {project.time_unit}"
        rows += [
            (
                titled("Loss of load a year", project.time_unit),
                amount(found.loss_of_load_a_year, 5),
            ),
            (titled("Unserved a year", unit), amount(found.unserved_a_year, 5)),
        ]
    return Table(("Figure", "Value"), rows)


def _output_chart(joint: JointValue, demand: Demand) -> Chart | None:
    flows, chances = output_distribution(joint)
    at_most = np.cumsum(chances)
    shown = np.flatnonzero(at_most >= _DEPTH * joint.met.complement)
    shown = shown[np.unique(np.linspace(0, len(shown) - 1, _MOST_STEPS).astype(np.int64))]
    if len(shown) < 2:
        return None
    x, y = flows[shown].tolist(), at_most[shown].tolist()
    levels = sorted({level for level, _ in demand.levels})
    zones = [Zone("demand", "x", levels[0], levels[-1])]
    if len(levels) <= _MOST_LEVELS_NAMED:
        zones = [Zone("demand", "x", level, level) for level in levels]
    series = [Series("", x, y, "steps", end=levels[-1])]
    title = titled("Output", demand.unit)
    return Chart("", title, "Chance of no more than that", series, y_scale="log", zones=zones)


def _sections(subject: Subject) -> Iterator[Section]:
    study, demand = subject.study, subject.project.demand
    if demand is None or not study.models.sized:
        return
    parts: list[Part] = [demand_table(study)]
    if study.joint is not None and (chart := _output_chart(study.joint, demand)):
        parts += [chart, Note("Output beyond the highest demand is counted as that demand.")]
    yield Section("Output and demand", parts)
    if shares := _shares(subject)[:_MOST_BARS]:
        paths, own = zip(*shares, strict=True)
        lengths = [("", [100 * each for each in own], [*map(formats.share_text, own)])]
        about = Note(
            "A block's share is what would go if it never failed and set no limit. Two blocks "
            "that hold the flow back at once get none of that loss; two in parallel each get all."
        )
        yield Section(
            "Bottleneck", [bars("", "Share of the lost production (%)", paths, lengths), about]
        )


TOPIC = Topic(sentences=_sentences, figures=_sections)

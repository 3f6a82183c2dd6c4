"""The cost of a design over its life: its parts, and how it depends on the cost of downtime."""

from collections.abc import Iterator
from functools import partial

from ninefold.engine.analysis.downtime_cost import CostRange, cost_range
from ninefold.engine.core import formats
from ninefold.engine.models.choices import with_design
from ninefold.engine.project.data import Economics, Project
from ninefold.engine.project.figures import Costs
from ninefold.engine.report import wording
from ninefold.engine.report.budget import changes_text
from ninefold.engine.report.charts import Chart, Series, bars
from ninefold.engine.report.money import money_unit
from ninefold.engine.report.parts import (
    KeyFigure,
    Note,
    Part,
    Section,
    Table,
    amount,
    chance,
    share,
    shortfall,
    titled,
)
from ninefold.engine.report.subject import Subject, Topic, once

_PARTS = {
    "purchase": "Purchase",
    "downtime": "Downtime",
    "units": "Upkeep of units",
    "repairs": "Repairs",
    "services": "Services",
    "tests": "Proof tests",
    "crews": "Crews",
}


def _money(project: Project, sum_: float, digits: int = 4) -> str:
    return f"{formats.amount_text(float(f'{sum_:.{digits}g}'))} {money_unit(project)}".strip()


def _span(economics: Economics) -> str:
    years, rate = formats.counted(economics.years, "year"), f"{100 * economics.discount:.6g} %"
    return f"over {years}" + f", discounted at {rate}" * bool(economics.discount)


def _ranked(costs: Costs) -> list[tuple[str, float]]:
    parts = [(_PARTS[key], cost) for key, cost in costs.parts.items() if cost]
    return sorted(parts, key=lambda part: -part[1])


def _parts_chart(project: Project, costs: Costs) -> Chart:
    names, sums = zip(*_ranked(costs), strict=True)
    texts = [formats.amount_text(each, 4) for each in sums]
    return bars("", titled("Present value", money_unit(project)), names, [("", sums, texts)])


def costs_table(project: Project, costs: Costs) -> Table:
    parts = [*_ranked(costs), ("Total cost", costs.total)]
    rows = [(name, amount(cost, 6), share(cost / (costs.total or 1.0))) for name, cost in parts]
    return Table(
        ("Cost", titled("Present value", money_unit(project)), "Share"), rows, has_total=True
    )


@once
def _range(subject: Subject) -> CostRange | None:
    is_asked = subject.project.goal.minimize_total_cost and subject.study.can_be_solved
    return cost_range(subject.study) if is_asked and not subject.is_abridged else None


def _range_text(project: Project, found: CostRange) -> str:
    assert project.economics is not None
    low, high, today = (
        _money(project, cost, 3)
        for cost in (found.lowest, found.highest or found.tried, project.economics.downtime_cost)
    )
    verdict = "It stays the cheapest" if found.is_proven else "No cheaper design was found"
    high = high if found.highest else f"at least {high}"
    span = f"from {low} to {high} per {project.time_unit}"
    return f"{verdict} while downtime costs {span} (now {today})."


def _key_figures(subject: Subject) -> Iterator[KeyFigure]:
    project, costs = subject.project, subject.figures.costs
    if costs and project.economics:
        years = f"over {formats.counted(project.economics.years, 'year')}"
        yield KeyFigure(titled("Total cost", money_unit(project)), amount(costs.total, 5), years)


def _sentences(subject: Subject) -> Iterator[str]:
    project, costs = subject.project, subject.figures.costs
    if costs and project.economics:
        bought, lost = costs.parts["purchase"], costs.parts["downtime"]
        kept = costs.total - bought - lost
        parts = ((bought, "to buy"), (kept, "to maintain"), (lost, "in downtime"))
        texts = [
            f"{_money(project, cost)} {what}" for cost, what in parts if cost > 1e-9 * costs.total
        ]
        opening = f"It costs {_money(project, costs.total)} {_span(project.economics)}"
        yield f"{opening}{': ' * bool(texts)}{formats.listed(texts) if texts else ''}."


def _panels(subject: Subject) -> Iterator[Section]:
    project, costs = subject.project, subject.figures.costs
    if costs and costs.total and project.goal.minimize_total_cost:
        texts = [_range_text(project, found)] if (found := _range(subject)) else []
        yield Section("Where the money goes", [*texts, _parts_chart(project, costs)])


def _design(subject: Subject) -> Iterator[Section]:
    project, costs = subject.project, subject.figures.costs
    if costs and costs.total and project.economics:
        about = f"Costs {_span(project.economics)}. Those of each year fall due at its end."
        parts = _parts_chart(project, costs), costs_table(project, costs), Note(about)
        yield Section("Total cost", parts)


def _reasons(subject: Subject) -> Iterator[Section]:
    project, now = subject.project, subject.figures
    if (found := _range(subject)) is None or project.economics is None or now.costs is None:
        return
    today = project.economics.downtime_cost
    known = {
        each.figures.system.complement: (each.total(today), each.figures) for each in found.lines
    }
    known[now.system.complement] = now.costs.total, now
    downs = sorted((down for down in known if down), reverse=True)
    totals, designs = [known[down][0] for down in downs], [known[down][1] for down in downs]
    series = [
        Series("", downs, totals, "line"),
        Series("the cheapest at some other cost of downtime", downs, totals, "points"),
        Series("this design", [now.system.complement], [now.costs.total], "ring", 2),
    ]
    title, name = titled("Total cost", money_unit(project)), wording.value_name(project)
    rows = [
        (
            chance(each.system),
            shortfall(project, each.system),
            amount(total, 6),
            changes_text(project, now, each) or "this design",
        )
        for total, each in zip(totals, designs, strict=True)
    ]
    table = Table((name, wording.shortfall_name(project), title, "Differs in"), rows)
    chart = [Chart("", name, title, series, "nines", "log")] if len(downs) > 1 else []
    about = Note("All totals are at today's cost of downtime.")
    offers = [partial(with_design, design=f.design, pool_crews=f.pool_crews) for f in designs]
    parts: list[Part] = [_range_text(project, found), *chart, table, about]
    yield Section(f"Total cost against {name.lower()}", parts, offers)


TOPIC = Topic(_key_figures, _sentences, _panels, _design, _reasons)

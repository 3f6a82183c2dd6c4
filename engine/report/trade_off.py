"""Pareto fronts as a chart and a table."""

from collections.abc import Iterator, Sequence

from ninefold.engine.core import formats
from ninefold.engine.optimise.fronts.front import Front, with_complements
from ninefold.engine.optimise.fronts.solve import find_front
from ninefold.engine.optimise.settings import FRONT_SOLVERS, Settings
from ninefold.engine.project.data import Project
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.report import wording
from ninefold.engine.report.charts import Chart, Series
from ninefold.engine.report.messages import plain_words
from ninefold.engine.report.parts import Cell, Section, Table, amount, chance, titled
from ninefold.engine.report.subject import Subject, Topic

_MOST_LISTED = 30
_SECONDS_FOR_A_FRONT = 15.0


def _labels(project: Project) -> list[str]:
    first, *uses = project.trade_off or ("system",)
    units = {resource.name: resource.unit for resource in project.resources}
    value = wording.value_name(project) + " of the weakest block" * (first != "system")
    return [value, *(titled(name, units.get(name, "")) for name in uses)]


def front_chart(project: Project, fronts: Sequence[tuple[str, Front]]) -> Chart:
    """Series i is front i. One front alone shows its third objective as colour."""
    value, first, *second = _labels(project)
    series = []
    for index, (label, front) in enumerate(fronts):
        y, x, *shades = with_complements(front.objectives).T.tolist()
        series.append(
            Series(
                label,
                x,
                y,
                "points",
                index,
                shades=shades[0] if shades and len(fronts) == 1 else (),
            )
        )
    if fronts and len(front := fronts[-1][1]):
        knee = front.knee()
        series.append(Series("knee", [series[-1].x[knee]], [series[-1].y[knee]], "ring", 4))
    return Chart("Trade-off", first, value, series, y_scale="nines", shade_label="".join(second))


def front_table(
    project: Project, front: Front, points: Sequence[int], *, with_designs: bool
) -> Table:
    blocks, knee = project.physical_blocks, front.knee() if len(front) else -1
    texts: dict[int, str] = {}
    rows: list[list[Cell]] = []
    for point in points:
        own = front.chance(point)
        rows.append(
            [chance(own), amount(own.complement, 4), *map(amount, front.use(point).values())]
        )
        rows[-1].append("knee" if point == knee else "")
        for block, pick in (
            zip(blocks, front.designs.picks[point].tolist(), strict=True) if with_designs else ()
        ):
            if pick not in texts:
                texts[pick] = wording.choice_text(block, front.designs.choices[pick])
            rows[-1].append(texts[pick])
    uses = (titled(resource.name, resource.unit) for resource in project.resources)
    return Table(
        [
            _labels(project)[0],
            wording.complement_name(project),
            *uses,
            "Note",
            *(front.designs.blocks if with_designs else ()),
        ],
        rows,
    )


def front_summary(front: Front) -> str:
    solver = FRONT_SOLVERS[front.settings.solver]
    by = f"{solver.label}, seed {front.settings.seed}" if solver.is_random else "the exact solver"
    return (
        f"{len(front):,} points by {by}, in {formats.duration_text(front.seconds)}. {front.message}"
    )


def _sections(subject: Subject) -> Iterator[Section]:
    project = subject.project
    if not project.trade_off:
        return
    try:
        settings = Settings(time_limit=_SECONDS_FOR_A_FRONT)
        front = subject.front or find_front(project, settings, subject.study.control.child())
    except ProjectError as error:
        yield Section("Trade-off", [f"There is no front: {plain_words(error)}."])
    else:
        yield front_section(project, front, in_full=not subject.in_full)


def front_section(project: Project, front: Front, *, in_full: bool) -> Section:
    """On a page, a long front is sampled."""
    if not len(front):
        return Section("Trade-off", [front.message])
    summary, points = front_summary(front), list(range(len(front)))
    if not in_full and len(points) > _MOST_LISTED:
        step = -(-len(points) // _MOST_LISTED)
        points = sorted({*points[::step], front.knee()})
        summary += f" The table has one point in {step}; the spreadsheet has them all."
    table = front_table(project, front, points, with_designs=in_full)
    return Section("Trade-off", [summary, front_chart(project, [("", front)]), table])


TOPIC = Topic(reasons=_sections)

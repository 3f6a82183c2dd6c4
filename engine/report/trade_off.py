"""Pareto fronts as a chart and a table."""

from collections.abc import Iterator, Sequence

from ninefold.engine.core import formats
from ninefold.engine.optimise.fronts.front import Front, with_complements
from ninefold.engine.optimise.fronts.solve import find_front, for_the_front
from ninefold.engine.optimise.settings import FRONT_SOLVERS, Settings
from ninefold.engine.project.data import Project
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.report import wording
from ninefold.engine.report.baseline import choice_texts
from ninefold.engine.report.charts import Chart, Series, objective_axis
from ninefold.engine.report.messages import plain_words
from ninefold.engine.report.parts import Cell, Section, Table, amount, chance, titled
from ninefold.engine.report.subject import Subject, Topic

_MOST_LISTED = 30
_SECONDS_FOR_A_FRONT = 15.0


def _use_labels(project: Project) -> list[str]:
    units = {resource.name: resource.unit for resource in project.resources}
    return [titled(name, units.get(name, "")) for name in (project.trade_off or ())[1:]]


def front_chart(project: Project, fronts: Sequence[tuple[str, Front]]) -> Chart:
    """Series i is front i. One front alone shows its third objective as colour."""
    value, scale = objective_axis(for_the_front(project))
    first, *second = _use_labels(project)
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
    return Chart("Trade-off", first, value, series, y_scale=scale, shade_label="".join(second))


def front_table(
    project: Project, front: Front, points: Sequence[int], *, with_designs: bool
) -> Table:
    knee = front.knee() if len(front) else -1
    headers = [
        wording.goal_name(for_the_front(project)),
        wording.complement_name(project),
        *(titled(resource.name, resource.unit) for resource in project.resources),
        "Note",
    ]
    rows: list[list[Cell]] = []
    for point in points:
        own, uses = front.chance(point), map(amount, front.use(point).values())
        rows.append([chance(own), amount(own.complement, 4), *uses, "knee" * (point == knee)])
    for header, cells in _design_columns(project, front, points) if with_designs and rows else ():
        headers.append(header)
        for row, cell in zip(rows, cells, strict=True):
            row.append(cell)
    return Table(headers, rows)


def _design_columns(
    project: Project, front: Front, points: Sequence[int]
) -> Iterator[tuple[str, Sequence[Cell]]]:
    """The top blocks, then those inside assemblies, and then the pools."""
    inner, designs = list[tuple[str, list[str]]](), front.designs
    every = designs.picks[list(points)].T.tolist()
    for block, picks in zip(project.physical_blocks, every, strict=True):
        texts = {
            pick: dict(choice_texts(project, block, designs.choices[pick], ()))
            for pick in set(picks)
        }
        columns = [(path, [texts[pick][path] for pick in picks]) for path in texts[picks[0]]]
        yield columns[0]
        inner += columns[1:]
    yield from inner
    for pool in project.crew_pools:
        yield f"{pool.name} (crews)", [amount(front.pool_crews(each)[pool.name]) for each in points]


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

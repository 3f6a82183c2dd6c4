"""The figures of the system and its blocks, as sections."""

from collections.abc import Iterator, Sequence

from ninefold.engine.analysis import curves
from ninefold.engine.analysis.details import Details
from ninefold.engine.core import formats
from ninefold.engine.project.data import Project
from ninefold.engine.report import wording
from ninefold.engine.report.charts import Chart, Series
from ninefold.engine.report.parts import (
    SUMMARY_ROWS,
    Cell,
    Note,
    Section,
    Table,
    amount,
    chance,
    share,
    text_of,
    titled,
)
from ninefold.engine.report.subject import Subject, Topic

_MOST_CURVES, _MOST_STATES = 3, 8
# Each figure's name over a column, if the blocks' table has it; its name in full; whether a time.
_FIGURES = {
    "mtbf": ("MTBF", "Mean time between failures, MTBF", True),
    "mut": ("", "Mean up time", True),
    "mdt": ("Mean outage", "Mean length of an outage", True),
    "mttf": ("First failure", "Mean time to the first failure from new, MTTF", True),
    "reliability_at": ("", "Chance of no failure up to the time asked for", False),
    "availability_at": ("", "Availability at the time asked for", False),
    "failures_a_year": ("Failures a year", "Failures a year", False),
    "downtime_a_year": ("Downtime a year", "Downtime a year", True),
    "crews_busy": ("Crews busy", "Share of the crews' time that is busy", False),
}


def _title(project: Project, key: str, *, is_short: bool) -> str:
    short, long, is_time = _FIGURES[key]
    if key == "mttf" and project.measure == "reliability":
        short = "MTTF"
    return titled(short if is_short else long, project.time_unit * is_time)


def system_section(subject: Subject) -> Section:
    project, system = subject.project, subject.system
    rows: list[tuple[str, Cell]] = [
        (wording.value_name(project), chance(system.chance, 8)),
        (wording.complement_name(project), amount(system.chance.complement, 6)),
    ]
    notes = []
    for key in filter(_FIGURES.__contains__, system.figures):
        reason = system.notes.get(key)
        if reason and reason not in notes:
            notes.append(reason)
        figure = amount(system.figures[key], 10 if key.endswith("_at") else 6)
        if reason:
            ends = [formats.amount_text(end, 6) for end in system.intervals.get(key, ())]
            interval = f"{text_of(figure)} (95 % from {' to '.join(ends)}), " * bool(ends)
            figure = f"{interval}note {notes.index(reason) + 1}".strip()
        rows.append((_title(project, key, is_short=False), figure))
    return Section("System", [Table(("Figure", "Value"), rows), *_footnotes(notes)])


def _footnotes(notes: Sequence[str]) -> Iterator[Note]:
    return (Note(f"Note {number}: {why}.") for number, why in enumerate(notes, 1))


def blocks_section(subject: Subject) -> Section:
    project, blocks = subject.project, subject.blocks
    known = {key for details in blocks.values() for key in details.figures}
    keys = [key for key, (short, _, _) in _FIGURES.items() if short and key in known]
    keys = [key for key in keys if any(key not in each.notes for each in blocks.values())]
    reasons: dict[str, int] = {}

    def cell(details: Details, key: str) -> Cell:
        if reason := details.notes.get(key):
            return f"note {reasons.setdefault(reason, len(reasons) + 1)}"
        figure = details.figures.get(key)
        return share(figure) if key == "crews_busy" else amount(figure, 4)

    paths, notes = subject.listed(list(blocks), subject.blame_of, most=SUMMARY_ROWS)
    rows = [
        [
            path,
            amount(blocks[path].chance.complement, 4),
            *(cell(blocks[path], key) for key in keys),
        ]
        for path in paths
    ]
    headers = (
        wording.plain_complement_name(project),
        *(_title(project, k, is_short=True) for k in keys),
    )
    return Section("Blocks", [Table(("Block", *headers), rows), *notes, *_footnotes([*reasons])])


def states_sections(subject: Subject) -> Iterator[Section]:
    """One, if any block is repaired by crews."""
    chains = {path: details.states for path, details in subject.blocks.items() if details.states}
    if not chains:
        return
    paths, notes = subject.listed(list(chains), subject.blame_of, most=SUMMARY_ROWS)
    longest = max(len(chains[path]) for path in paths)
    width = min(longest, _MOST_STATES)
    rows: list[list[Cell]] = []
    for path in paths:
        states = chains[path]
        shown = [*states[: width - 1], sum(states[width - 1 :])][: len(states)]
        cells = (amount(x, 3 if x < 0.99 else 8) for x in shown)
        rows.append([path, *cells, *[""] * (width - len(shown))])
    headers = [f"{count} failed" for count in range(width)]
    headers[-1] += " or more" * (longest > width)
    about = "The share of time with so many units failed, any common cause aside."
    yield Section("States", [about, Table(("Block", *headers), rows), *notes])


def curve_sections(subject: Subject) -> Iterator[Section]:
    """With the curves of the blocks in focus, or else of those most to blame."""
    study, time = subject.study, titled("Time", subject.project.time_unit)
    names = [name for name in subject.focus if name in subject.blocks] or subject.by_blame

    def section(title: str, found: curves.Curves | str, chart: Chart) -> Section:
        if isinstance(found, str):
            return Section(title, [f"There is no curve: {found}."])
        series = [Series("system", found.times, found.system, "line")]
        for name in [name for name in names if name in found.blocks][:_MOST_CURVES]:
            series.append(Series(name, found.times, found.blocks[name], "dashed", len(series)))
        return Section(title, [chart._replace(series=series)])

    survival = curves.reliability_curves(
        study, subject.system.figures.get("mttf"), names[:_MOST_CURVES]
    )
    if subject.focus or not isinstance(survival, str):
        chart = Chart("R(t)", time, "Chance of no failure so far")
        yield section("Reliability in time", survival, chart)
    if study.project.is_mission or (study.models.tested and not subject.focus):
        return
    from_new = curves.unavailability_curves(study)
    if subject.focus or not isinstance(from_new, str):
        chart = Chart("A(t), from new", time, "Availability", y_scale="nines")
        yield section("Availability in time", from_new, chart)


def _sections(subject: Subject) -> Iterator[Section]:
    yield system_section(subject)
    yield blocks_section(subject)
    yield from states_sections(subject)
    if not subject.is_abridged:
        yield from curve_sections(subject)


TOPIC = Topic(figures=_sections)

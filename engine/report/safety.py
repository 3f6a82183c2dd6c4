"""Proof tests: PFD in time, the standard's figures beside ours, and spurious trips."""

from collections.abc import Iterator

from ninefold.engine.analysis.curves import sawtooth
from ninefold.engine.analysis.simplified_pfd import simplified_pfd
from ninefold.engine.core import formats
from ninefold.engine.project.design import fits
from ninefold.engine.report import wording
from ninefold.engine.report.charts import Chart, Series, Zone
from ninefold.engine.report.parts import (
    Cell,
    KeyFigure,
    Note,
    Number,
    Section,
    Table,
    amount,
    share,
    titled,
)
from ninefold.engine.report.subject import Subject, Topic

_MOST_CURVES = 4
# A log axis shows this far below the mean. Just after a test, the curve may lie far lower.
_DEPTH = 1e-3


def _trips(subject: Subject) -> float | None:
    """None unless there are rates to count them from, or a limit on them."""
    trips = subject.figures.trips_a_year
    return trips if trips or subject.project.most_trips_a_year is not None else None


def _key_figures(subject: Subject) -> Iterator[KeyFigure]:
    if (trips := _trips(subject)) is not None:
        limit = subject.project.most_trips_a_year
        text = "≤ " * subject.figures.trips_are_bound + formats.amount_text(trips, 3)
        remark = "no limit" if limit is None else f"limit {formats.amount_text(limit)}"
        figure = KeyFigure("Spurious trips a year", Number(text, trips), remark)
        yield figure if fits(trips, limit) else figure._replace(tone="warning")


def _sentences(subject: Subject) -> Iterator[str]:
    design, unit = subject.study.choices, subject.project.time_unit
    tested = [
        f"{formats.quoted(path)} ({wording.vote_text(model.block, design[path])}) every "
        f"{formats.amount_text(design[path].test_interval or 0.0)} {unit}"
        for model in subject.study.models.tested.values()
        for path in [model.block.name]
    ]
    if tested:
        yield f"Test {formats.listed(tested)}."


def _chart(subject: Subject) -> Chart | None:
    project, joint, mean = subject.project, subject.study.joint, subject.figures.system.complement
    if joint is None or not mean:
        return None
    found = sawtooth(joint)

    def shown(values: list[float]) -> list[float]:
        return [max(value, _DEPTH * mean) for value in values]

    series = [Series("system", found.times, shown(found.system), "line")]
    paths = [path for path in subject.by_blame if path in found.blocks]
    for path in paths[:_MOST_CURVES] if len(subject.figures.blocks) > 1 else ():
        series.append(Series(path, found.times, shown(found.blocks[path]), "dashed", len(series)))
    series.append(Series("mean", [0.0, found.times[-1]], [mean, mean], "line", 5))
    is_pfd, time = project.measure == "pfd", titled("Time since an overhaul", project.time_unit)
    zones = [Zone(f"SIL {n} band", "y", 10.0 ** -(n + 1), 10.0**-n) for n in range(1, 5) if is_pfd]
    label = "PFD(t)" if is_pfd else "Unavailability"
    return Chart("", time, label, series, y_scale="log", zones=zones)


def _blocks_table(subject: Subject) -> tuple[Table, list[Note]]:
    study, rows = subject.study, list[list[Cell]]()
    tested, notes = subject.listed(
        list(study.models.tested.values()), lambda model: subject.blame_of(model.block.name)
    )
    per_hour = subject.project.year / 8_760
    for model in tested:
        path = model.block.name
        choice, safe = study.choices[path], model.component_of(study.choices[path]).safe_rate
        rows.append(
            [
                path,
                wording.vote_text(model.block, choice) + ", staggered" * model.block.staggered,
                amount(choice.test_interval),
                *(amount(1e9 * per_hour * rate, 5) for rate in (*model.rates(choice), safe)),
                amount(subject.figures.blocks[path].complement, 4),
                amount(simplified_pfd(model, choice), 4, "no formula"),
                share(subject.blame.get(path)),
                amount(subject.project.year * model.trips(choice), 3),
            ]
        )
    headers = (
        *("Block", "Vote", titled("Test every", subject.project.time_unit)),
        *("λDU (FIT)", "λDD (FIT)", "λS (FIT)", wording.complement_name(subject.project)),
        *("By IEC 61508-6", "Share", "Trips a year"),
    )
    return Table(headers, rows).without_blanks(), notes


def _sections(subject: Subject) -> Iterator[Section]:
    if not subject.study.models.tested:
        return
    if not subject.is_abridged and (chart := _chart(subject)):
        title = "PFD in time" if subject.project.measure == "pfd" else "Unavailability in time"
        about = "The system's figure is the mean of its curve, and no product of the blocks' means."
        about += f" The curves are cut off at {_DEPTH:g} of that mean."
        yield Section(title, [chart, Note(about)])
    table, notes = _blocks_table(subject)
    about = (
        "The standard's simplified formulas keep only the leading term in the rates, and count a "
        "second failure's mean time down in a rough way. Ours is the exact mean of the model."
    )
    if subject.figures.trips_are_bound:
        about += " A vote among blocks or copies stops some trips, so their sum is an upper bound."
    yield Section("Proof tests", [table, *notes, Note(about)])


TOPIC = Topic(key_figures=_key_figures, sentences=_sentences, figures=_sections)

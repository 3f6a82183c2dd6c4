"""The figures of the system and its blocks, as sections."""

from collections.abc import Sequence
from math import inf

from ninefold.engine.analysis import curves
from ninefold.engine.analysis.cut_sets import CutSets
from ninefold.engine.analysis.details import Details
from ninefold.engine.analysis.study import Study
from ninefold.engine.project.data import Project
from ninefold.engine.report.charts import Chart, Series
from ninefold.engine.report.parts import Cell, Part, Section, Table, amount, chance, share, titled

_MOST_BARS, _MOST_CURVES, _MOST_STATES = 12, 3, 8
_FIGURES = {
    "mtbf": ("MTBF", "Mean time between failures"),
    "mut": ("Up time", "Mean up time"),
    "mdt": ("Down time", "Mean down time"),
    "mttf": ("MTTF", "Mean time to first failure, from new"),
    "failures_a_year": ("Failures a year", "Failures a year"),
    "downtime_a_year": ("Down a year", "Downtime a year"),
    "crews_busy": ("Crews busy", ""),
}


def _unit(project: Project, key: str) -> str:
    return "" if key in ("failures_a_year", "crews_busy") else project.time_unit


def system_section(project: Project, system: Details) -> Section:
    rows: list[tuple[str, Cell]] = [
        (f"System {project.measure}", chance(system.chance, 8)),
        ("Complement", amount(system.chance.complement, 6)),
    ]
    for key, figure in system.figures.items():
        rows.append(
            (
                titled(_FIGURES[key][1], _unit(project, key)),
                system.notes.get(key) or amount(figure, 6),
            )
        )
    return Section("System", [Table(("Figure", "Value"), rows)])


def blocks_section(project: Project, blocks: dict[str, Details]) -> Section:
    keys = [key for key in next(iter(blocks.values())).figures if key != "mut"]
    reasons: dict[str, int] = {}

    def cell(details: Details, key: str) -> Cell:
        if reason := details.notes.get(key):
            return f"note {reasons.setdefault(reason, len(reasons) + 1)}"
        return (
            share(details.figures[key]) if key == "crews_busy" else amount(details.figures[key], 4)
        )

    rows = [(name, chance(d.chance), *(cell(d, key) for key in keys)) for name, d in blocks.items()]
    headers = (
        "Block",
        project.measure.title(),
        *(titled(_FIGURES[key][0], _unit(project, key)) for key in keys),
    )
    return Section(
        "Blocks", [Table(headers, rows), *(f"Note {n}: {why}." for why, n in reasons.items())]
    )


def _by_blame(blocks: dict[str, Details]) -> list[str]:
    return sorted(
        blocks, key=lambda name: -(((own := blocks[name].importance) and own.criticality) or 0.0)
    )


def importance_section(blocks: dict[str, Details]) -> Section:
    ranked = [(name, own) for name in _by_blame(blocks) if (own := blocks[name].importance)]
    rows = [
        (
            name,
            amount(own.birnbaum, 6),
            share(own.criticality, "undefined"),
            amount(own.risk_achievement_worth, 4, "undefined"),
            amount(own.risk_reduction_worth, 4, "undefined"),
        )
        for name, own in ranked
    ]
    parts: list[Part] = [
        "Criticality is the share of system failures in which the block is decisive. Risk "
        "achievement worth (RAW) is how many times worse the system is with the block failed, and "
        "risk reduction worth (RRW) how many times better with it perfect.",
        Table(("Block", "Birnbaum", "Criticality", "RAW", "RRW"), rows),
    ]
    if ranked[0][1].criticality is None:
        return Section(
            "Importance", [*parts, "The system never fails, so the ratios are undefined."]
        )
    top = ranked[:_MOST_BARS]
    bars = Series("", range(len(top)), [100 * (own.criticality or 0.0) for _, own in top], "bars")
    chart = Chart(
        "Criticality", "Share of system failures (%)", "", [bars], categories=[n for n, _ in top]
    )
    return Section("Importance", [*parts, chart])


def states_section(blocks: dict[str, Details]) -> Section:
    width = min(max(len(details.states) for details in blocks.values()), _MOST_STATES)
    if not width:
        return Section("States", ["No block is repaired by crews, so there are no states to show."])
    is_cut = any(len(details.states) > width for details in blocks.values())
    rows = []
    for name, details in blocks.items():
        if states := details.states:
            shown = [*states[: width - 1], sum(states[width - 1 :])][: len(states)]
            rows.append(
                [
                    name,
                    *(amount(x, 3 if x < 0.99 else 8) for x in shown),
                    *[""] * (width - len(shown)),
                ]
            )
    headers = ["Block", *(f"{count} failed" for count in range(width))]
    headers[-1] += " or more" * is_cut
    about = "The share of time with so many units failed, any common cause aside."
    return Section("States", [about, Table(headers, rows)])


def curve_sections(
    study: Study, system: Details, blocks: dict[str, Details], focus: Sequence[str] = ()
) -> list[Section]:
    """With the curves of the blocks in `focus`, or else of the most critical."""
    names = ([name for name in focus if name in blocks] or _by_blame(blocks))[:_MOST_CURVES]
    time = titled("Time", study.project.time_unit)

    def section(title: str, found: curves.Curves | str, chart: Chart) -> Section:
        if isinstance(found, str):
            return Section(title, [f"There is no curve: {found}."])
        series = [
            Series(n, found.times, found.blocks[n], "dashed", i) for i, n in enumerate(names, 1)
        ]
        return Section(
            title,
            [chart._replace(series=[Series("system", found.times, found.system, "line"), *series])],
        )

    survival = curves.reliability_curves(study, system.figures["mttf"])
    sections = [section("Reliability in time", survival, Chart("R(t)", time, "No failure so far"))]
    if study.project.measure == "availability":
        chart = Chart("A(t), from new", time, "Availability", y_scale="nines")
        sections.append(section("Availability in time", curves.unavailability_curves(study), chart))
    return sections


def cut_sets_section(system: Details, found: CutSets) -> Section:
    if not found.leading:
        return Section("Cut sets", ["No failure of blocks can bring the system down."])
    whole = system.chance.complement or inf
    rows = [
        (
            "; ".join(cut.blocks) or "none: it never works",
            amount(len(cut.blocks)),
            amount(cut.probability, 4),
            share(cut.probability / whole),
        )
        for cut in found.leading
    ]
    parts: list[Part] = [
        "The likeliest sets of blocks whose failure brings the system down, with none to spare. "
        "They overlap, so their shares of all failures can add to over 100 %.",
        Table(("Blocks", "Size", "Probability", "Share"), rows),
    ]
    return Section("Cut sets", parts + ["The search was cut short here."] * found.is_cut_short)

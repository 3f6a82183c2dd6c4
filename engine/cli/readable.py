"""Results as tables for people."""

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from engine import text
from engine.analysis.chance import Figures
from engine.analysis.evaluate import Evaluation
from engine.project.data import Project
from engine.solvers.interface import Result

_MEAN_TIMES = {
    "mut": "Mean up time",
    "mdt": "Mean down time",
    "mtbf": "Mean time between failures",
    "mttf": "Mean time to failure",
}


def print_result(file: str, project: Project, result: Result) -> None:
    lines = [result.message] if result.message else []
    if result.figures:
        verdict = text.verdict_text(result.status, result.gap)
        lines.append(f"{verdict}, in {text.duration_text(result.seconds)}.")
    _print(file, project, result.figures, lines)


def print_evaluation(file: str, project: Project, evaluation: Evaluation) -> None:
    times, notes = evaluation.mean_times
    lines = [
        f"{_MEAN_TIMES[key]}: "
        + (notes[key] if time is None else f"{time:,.6g} {project.time_unit}")
        for key, time in times.items()
    ]
    if project.design is None:
        lines.append("The file holds no design, so each block has its smallest.")
    _print(file, project, evaluation.figures, lines)


def _print(file: str, project: Project, figures: Figures | None, lines: list[str]) -> None:
    console = Console(highlight=False, width=None if Console().is_terminal else 200)
    console.print(_plain(f"{project.name} ({file})" if project.name else file, "bold"))
    if figures:
        console.print(_blocks(project, figures))
        if project.resources:
            rows = (
                (r.name, text.amount_text(figures.use[r.name]), _limit(r.limit), r.unit)
                for r in project.resources
            )
            console.print(_table(("Resource", ">Use", ">Limit", ""), rows))
        complement = text.complement_text(figures.goal.complement, 6)
        value = f"{text.measure_text(project)}: {text.value_text(figures.goal, 8)}"
        console.print(_plain(f"{value} (complement {complement})", "bold"))
        if project.measure == "availability":
            lines = [f"Down {text.downtime_text(figures.goal)} a year.", *lines]
        lines = [*lines, *text.caveats(project, figures)]
    for line in filter(None, lines):
        console.print(_plain(line), soft_wrap=True)
    console.print()


def _limit(limit: float | None) -> str:
    return "none" if limit is None else text.amount_text(limit)


def _blocks(project: Project, figures: Figures) -> Table:
    rows = (
        (
            block.name,
            text.units_text(choice),
            str(block.k),
            str(choice.n),
            str(choice.crews or "-"),
            text.strategy_text(block, choice),
            text.value_text(figures.blocks[block.name]),
        )
        for block, choice in zip(project.physical_blocks, figures.design.values(), strict=True)
    )
    return _table(("Block", "Units", ">k", ">n", ">r", "Strategy", project.measure.title()), rows)


def _table(headers: Iterable[str], rows: Iterable[Iterable[str]]) -> Table:
    """A header that starts with > is of a column aligned to the right."""
    table = Table(box=box.SIMPLE_HEAD)
    for header in headers:
        is_number = header.startswith(">")
        table.add_column(
            header.lstrip(">"), justify="right" if is_number else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(_plain, row))
    return table


def _plain(words: str, style: str = "") -> Text:
    return Text(text.printable(words), style)

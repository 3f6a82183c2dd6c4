"""Plots as plain data, which the window and the reports both draw."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ninefold.engine.core.chance import Chance
from ninefold.engine.core.units import HOURS_IN
from ninefold.engine.project.data import Progress, Project
from ninefold.engine.report import wording

# On a "nines" scale the data are complements, and the axis shows values, higher being better.
Scale = Literal["linear", "log", "nines"]


class Series(NamedTuple):
    """A band or a bar reaches from `base` to `y`. Bars lie on their side, at the heights `x`."""

    label: str
    x: Sequence[float]
    y: Sequence[float]
    style: Literal["line", "dashed", "steps", "dashed steps", "points", "ring", "band", "bars"]
    colour: int = 0
    base: Sequence[float] = ()
    shades: Sequence[float] = ()  # A third figure, shown as each point's colour.
    end: float | None = None  # The x up to which the last step reaches.
    texts: Sequence[str] = ()  # Written at the ends of the bars.
    thickness: float = 0.62  # Of a bar, where the categories are 1 apart.


class Zone(NamedTuple):
    """A named stretch of one axis, shaded behind the data; a line, where `low` is `high`."""

    label: str
    axis: Literal["x", "y"]
    low: float
    high: float
    colour: int = 5


class Chart(NamedTuple):
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series] = ()
    x_scale: Scale = "linear"
    y_scale: Scale = "linear"
    categories: Sequence[str] = ()  # Of the bars, from the top.
    shade_label: str = ""
    zones: Sequence[Zone] = ()


def bars(
    title: str,
    x_label: str,
    categories: Sequence[str],
    sets: Sequence[tuple[str, Sequence[float], Sequence[str]]],
) -> Chart:
    """Each set is a label, its lengths and their texts. Several lie side by side."""
    thickness = 0.76 / len(sets)
    series = []
    for index, (label, lengths, texts) in enumerate(sets):
        shift = (index - (len(sets) - 1) / 2) * thickness
        places = [row + shift for row in range(len(categories))]
        series.append(
            Series(label, places, lengths, "bars", 2 * index, texts=texts, thickness=thickness)
        )
    return Chart(title, x_label, "", series, categories=categories)


def loss_axis(project: Project, typical: Chance) -> tuple[str, float]:
    """For complements as a manager reads them: the axis's label, and what to multiply them by."""
    if project.measure != "availability":
        return wording.complement_name(project), 1.0
    hours = typical.complement * HOURS_IN["y"]
    unit = next((unit for unit in ("h", "min") if hours >= 2 * HOURS_IN[unit]), "s")
    return f"{wording.shortfall_name(project)} ({unit})", HOURS_IN["y"] / HOURS_IN[unit]


def goal_scale(project: Project) -> Scale:
    """For complements, which show as a PFD or else as the value."""
    return "log" if project.measure == "pfd" else "nines"


def objective_axis(project: Project) -> tuple[str, Scale]:
    """For what a solver reports: complements, or the use of the resource that is minimised."""
    if name := wording.minimised_name(project):
        return name, "linear"
    return wording.headline_title(project), goal_scale(project)


def convergence_chart(project: Project, points: Sequence[Progress]) -> Chart:
    def series(label: str, style: Literal["line", "steps", "dashed steps"], colour: int) -> Series:
        known = [(p.seconds, y) for p in points if (y := getattr(p, label))]
        return Series(label, [1e3 * x for x, _ in known], [y for _, y in known], style, colour)

    drawn = (
        series("mean", "line", 2),
        series("bound", "dashed steps", 1),
        series("best", "steps", 0),
    )
    label, scale = objective_axis(project)
    return Chart("Convergence", "Time (ms)", label, [s for s in drawn if s.x], "log", scale)

"""Plots as plain data, which the window and the reports both draw."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ninefold.engine.project.data import Progress, Project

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


class Chart(NamedTuple):
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series] = ()
    x_scale: Scale = "linear"
    y_scale: Scale = "linear"
    categories: Sequence[str] = ()  # Of the bars, from the top.
    shade_label: str = ""


def objective_axis(project: Project) -> tuple[str, Scale]:
    """For what a solver reports: complements, or the use of the resource that is minimised."""
    if project.goal.minimize is not None:
        return project.goal.minimize, "linear"
    return project.measure.title(), "nines"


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

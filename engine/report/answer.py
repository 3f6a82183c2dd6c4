"""The answer: its value and status, the design, and what it takes."""

from ninefold.engine import VERSION
from ninefold.engine.core import formats
from ninefold.engine.project.data import Project, Run
from ninefold.engine.project.design import fits, is_allowed, shortcomings
from ninefold.engine.project.figures import Figures
from ninefold.engine.report import wording
from ninefold.engine.report.charts import convergence_chart
from ninefold.engine.report.parts import (
    Headline,
    Part,
    Section,
    Table,
    amount,
    chance,
    share,
    titled,
)


def goal_text(project: Project) -> str:
    goal = project.goal
    if goal.target is not None:
        target = formats.decimal_text(goal.target)
        return f"the least {goal.minimize} with {project.measure} {target} or more"
    return f"the highest {project.measure}" + " of the weakest block" * (goal.maximize != "system")


def answer_section(project: Project, figures: Figures, run: Run | None) -> Section:
    """`run` is the one that found this design for these very inputs, if there is one."""
    if run is not None:
        verdict = wording.verdict_text(run.status, run.gap, project)
    elif project.run is not None:
        verdict = "Not proven optimal: the inputs or the design have changed since it was found"
    else:
        verdict = "Set by hand, not optimised"
    value = f"{wording.measure_text(project)}: {wording.headline_text(project, figures.goal)}"
    is_good = run is not None and run.status == "optimal" and is_allowed(project, figures)
    parts: list[Part] = [
        Headline(value, verdict, is_good),
        f"{wording.detail_text(project, figures.goal)}.".capitalize(),
        f"The goal is {goal_text(project)}, within the limits.",
        *(f"Warning: {fault}." for fault in shortcomings(project, figures)),
        *wording.caveats(project, figures),
    ]
    return Section("Answer", parts)


def design_table(project: Project, figures: Figures) -> Table:
    rows = [
        (
            block.name + " (pinned)" * (block.pin is not None),
            wording.units_text(choice),
            *map(amount, (block.k, choice.n, choice.crews)),
            wording.strategy_text(block, choice),
            chance(figures.blocks[block.name]),
            amount(figures.blocks[block.name].complement, 4),
        )
        for block, choice in zip(project.physical_blocks, figures.design.values(), strict=True)
    ]
    headers = "Block", "Units", "k", "n", "r", "Redundancy", project.measure.title(), "Complement"
    return Table(headers, rows).without_blanks()


def use_table(project: Project, figures: Figures) -> Table:
    rows = [
        (
            titled(r.name, r.unit),
            amount(use := figures.use[r.name], 10),
            amount(r.limit, 10, "none"),
            share(use / r.limit if r.limit else None),
            "" if fits(use, r.limit) else "over the limit",
        )
        for r in project.resources
    ]
    return Table(("Resource", "Use", "Limit", "Share", "Status"), rows).without_blanks()


def run_section(project: Project, run: Run | None) -> Section:
    if run is None:
        return Section(
            "How it was found", [f"The design was given. Its figures are by Ninefold {VERSION}."]
        )
    rows = [
        ("Version", f"Ninefold {run.version}"),
        ("Solver", run.solver or ""),
        ("Seed", "not used" if run.seed is None else str(run.seed)),
        (
            "Parameters",
            ", ".join(f"{k}={str(v).lower()}" for k, v in run.parameters.items()) or "none",
        ),
        ("Status", run.status or ""),
        ("Bound", "" if run.bound is None else f"{run.bound:.15g}"),
        ("Gap", "" if run.gap is None else formats.gap_text(run.gap)),
        ("Time", "" if run.seconds is None else formats.duration_text(run.seconds)),
        ("Digest of the inputs", run.digest or ""),
    ]
    chart = convergence_chart(project, run.convergence)
    return Section(
        "How it was found", [Table(("Item", "Value"), rows), *([chart] if chart.series else [])]
    )

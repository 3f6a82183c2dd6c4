"""One design beside another: what changed, and what that buys and costs."""

from collections.abc import Iterator, Mapping
from typing import Protocol

from ninefold.engine.analysis.baseline import BaselineFigures, baseline_figures
from ninefold.engine.analysis.study import Study
from ninefold.engine.core import formats
from ninefold.engine.core.chance import Chance
from ninefold.engine.editing.sheets import Trail, assembly_named, path_of
from ninefold.engine.project.data import (
    TOLERANCE,
    Baseline,
    Block,
    Choice,
    Design,
    Diagram,
    Project,
)
from ninefold.engine.project.figures import Figures
from ninefold.engine.report import wording
from ninefold.engine.report.parts import (
    Alert,
    Cell,
    Note,
    Part,
    Section,
    Table,
    amount,
    chance,
    downtime,
    titled,
)

# Beyond this ratio, "5 times" is easier to read than "400 % more".
_MANY_TIMES = 3
_ABSENT = "not there"


def baseline_sections(study: Study) -> list[Section]:
    """One for each of the project's baselines."""
    project = study.project
    return [
        _section(project, study.figures, kept, baseline_figures(project, kept, study.control))
        for kept in project.baselines
    ]


class Chosen(Protocol):
    """Such as figures, or a baseline."""

    @property
    def design(self) -> Design: ...
    @property
    def pool_crews(self) -> dict[str, int]: ...


def changes(project: Project, before: Chosen, after: Chosen) -> list[tuple[str, str, str]]:
    """Each block or pool whose choice differs, by its path, with what it had and what it has."""
    old, new = (
        dict(_design_texts(project, project, each.design, ()))
        | {f"{pool} (pool)": formats.counted(n, "crew") for pool, n in each.pool_crews.items()}
        for each in (before, after)
    )
    paths = [path for path in new | old if old.get(path) != new.get(path)]
    return [(path, old.get(path, _ABSENT), new.get(path, _ABSENT)) for path in paths]


def _design_texts(
    project: Project, diagram: Diagram | None, design: Design, trail: Trail
) -> Iterator[tuple[str, str]]:
    blocks = {block.name: block for block in diagram.blocks} if diagram else {}
    for name, choice in design.items():
        yield from choice_texts(project, blocks.get(name) or Block(name), choice, trail)


def choice_texts(
    project: Project, block: Block, choice: Choice, trail: Trail
) -> Iterator[tuple[str, str]]:
    """By path: the block's own, and then those of all that it holds."""
    yield path_of(trail, block.name), wording.choice_text(block, choice)
    if choice.design:
        inner = assembly_named(project, block.assembly)
        yield from _design_texts(project, inner, choice.design, (*trail, block.name))


def gain_text(project: Project, before: Chance, after: Chance) -> str:
    """Such as "41 % less downtime"."""
    old, new, name = before.complement, after.complement, wording.loss_name(project)
    if abs(new - old) <= TOLERANCE * old:
        return f"the same {name}"
    if old == 0:
        return f"some {name}, where there was none"
    if new > _MANY_TIMES * old:
        return f"{formats.amount_text(new / old, 3)} times the {name}"
    percent = abs(new / old - 1) * 100
    digits = "over 99.9" if 99.9 < percent < 100 else formats.amount_text(percent, 3)
    return f"{digits} % {'less' if new < old else 'more'} {name}"


def price_text(project: Project, before: Mapping[str, float], after: Mapping[str, float]) -> str:
    """Such as "cost +41, footprint −2"; empty where no use differs."""
    return ", ".join(
        f"{formats.inline(r.name)} {difference} {r.unit}".strip()
        for r in project.resources
        if r.name in before and (difference := difference_text(before[r.name], after[r.name]))
    )


def beside_text(project: Project, now: Figures, baseline: Baseline, then: BaselineFigures) -> str:
    """In one line; empty if the baseline has no figures."""
    name = formats.inline(baseline.name)
    if then.goal is None:
        return ""
    if now.design == baseline.design and now.use == then.use and not then.why_kept:
        return f"This design is the same as “{name}”."
    gain, price = gain_text(project, then.goal, now.goal), price_text(project, then.use, now.use)
    kept = " as it was kept" if then.why_kept else ""
    kept += ", by simulation" * bool(then.interval or now.interval)
    return f"Beside “{name}”{kept}: {gain}{f', for {price}' if price else ''}."


def difference_text(old: float, new: float) -> str:
    if abs(new - old) <= TOLERANCE * max(old, new):
        return ""
    return ("+" if new > old else "−") + formats.amount_text(abs(new - old), 6)


def _section(project: Project, now: Figures, baseline: Baseline, then: BaselineFigures) -> Section:
    name, rows = formats.inline(baseline.name), changes(project, baseline, now)
    parts: list[Part] = []
    if then.why_kept:
        parts.append(
            Alert(
                f"The figures of “{name}” are those that were kept with it, and not under "
                f"today's inputs: {then.why_kept}."
            )
        )
    if then.goal:
        parts.append(beside_text(project, now, baseline, then))
    headers = "Figure", baseline.name, "This design", "Change"
    parts.append(Table(headers, _figure_rows(project, now, then)).without_blanks())
    if rows:
        parts.append(Table(("Block", baseline.name, "This design"), rows))
    if not then.why_kept:
        parts.append(Note("Both are worked out under today's inputs."))
    return Section(f"Baseline “{name}”", parts)


def _figure_rows(project: Project, now: Figures, then: BaselineFigures) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    if old := then.goal:
        gain = gain_text(project, old, now.goal)
        rows.append([wording.measure_text(project), chance(old), chance(now.goal), ""])
        if project.measure == "availability":
            name = wording.shortfall_name(project)
            rows.append([name, *(downtime(project, x) for x in (old, now.goal)), gain])
        else:
            chances = (amount(each.complement, 4) for each in (old, now.goal))
            rows.append([wording.complement_name(project), *chances, gain])
    if then.costs and now.costs:
        totals = then.costs.total, now.costs.total
        rows.append(["Total cost", *(amount(each, 6) for each in totals), difference_text(*totals)])
    for resource in project.resources:
        before, after = then.use.get(resource.name), now.use[resource.name]
        if before or after:
            change = "" if before is None else difference_text(before, after)
            title = titled(resource.name, resource.unit)
            rows.append([title, amount(before, blank="not kept"), amount(after), change])
    return rows

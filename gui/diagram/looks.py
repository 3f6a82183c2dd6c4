"""What each node of the diagram shows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

from ninefold.engine.core import formats
from ninefold.engine.core.chance import Chance
from ninefold.engine.editing import sheets
from ninefold.engine.project.data import IN, OUT, Block, Choice, Project
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.problems import Problem
from ninefold.engine.report import wording
from ninefold.engine.report.messages import plain_words
from ninefold.gui.fields import design, usage

# Shares are drawn in this many steps up to the largest, so that a small change redraws nothing.
_STEPS = 50
_MOST_FAULTS_TOLD = 4
_TO_ENTER = {"repair_rate": "MTTR", "units": "the most units", "components": "a candidate"}


class Look(NamedTuple):
    kind: Literal["end", "junction", "block", "assembly", "mirror"]
    name: str
    subtitle: str = ""
    counts: str = ""
    upkeep: str = ""
    value: str = ""
    needed: int = 0
    running: int = 0
    waiting: int = 0
    share: str = ""
    heat: float = 0.0  # Its share over the largest, so that colours tell among 1,000 blocks too.
    waits_for: str = ""
    is_pinned: bool = False
    is_stale: bool = False
    fault: Literal["", "warning", "error"] = ""
    remedy: str = ""
    tip: str = ""


class Shares(NamedTuple):
    title: str
    by_path: Mapping[str, float]
    largest: float


def percent_text(share: float) -> str:
    """To two digits, unless that would pass for the whole."""
    return formats.share_text(share) if share >= 0.995 else f"{100 * share:.2g} %"


def looks_of(
    sheet: Project,
    figures: Figures | None,
    is_stale: bool,
    problems: Iterable[Problem],
    trail: sheets.Trail = (),
    shares: Shares | None = None,
) -> dict[str, Look]:
    return Looks().of(sheet, figures, is_stale, problems, trail, shares)


class Looks:
    """Words a block anew only when something about it has changed."""

    def __init__(self) -> None:
        self._known: dict[str, tuple[object, Look]] = {}

    def of(
        self,
        sheet: Project,
        figures: Figures | None,
        is_stale: bool,
        problems: Iterable[Problem],
        trail: sheets.Trail = (),
        shares: Shares | None = None,
    ) -> dict[str, Look]:
        whole = "assembly" if trail else "system"
        looks = {
            IN: Look("end", IN, tip=f"Where the {whole}'s supply enters"),
            OUT: Look("end", OUT, tip=f"The {whole} works when this is reached"),
        }
        for junction in sheet.junctions:
            tip = f"{junction.name}: passes when {junction.k} of its inputs do"
            looks[junction.name] = Look("junction", junction.name, needed=junction.k, tip=tip)
        choices, prefix = _choices_at(figures, trail), sheets.path_of(trail, "")
        known, self._known = self._known, {}
        context = sheet.measure, sheet.time_unit, sheet.demand and sheet.components
        for block in sheet.physical_blocks:
            path = prefix + block.name
            chance = figures.blocks.get(path) if figures else None
            given = block, choices.get(block.name), chance and chance.loss, context
            earlier, look = known.get(path, (None, looks[IN]))
            if earlier != given:
                look = _block_look(sheet, block, given[1], chance)
            self._known[path] = given, look
            if shares and (share := shares.by_path.get(path)):
                heat = round(_STEPS * share / shares.largest) / _STEPS
                tip = f"{look.tip}\n{shares.title}: {formats.share_text(share)}"
                look = look._replace(share=percent_text(share) if heat else "", heat=heat, tip=tip)
            looks[block.name] = look._replace(is_stale=True) if is_stale and look.value else look
        _add_mirrors(sheet, looks)
        for name, faults in _faults_by_node(sheet, prefix, problems).items():
            if name in looks:
                looks[name] = _with_faults(sheet, looks[name], faults)
        return looks


def _choices_at(figures: Figures | None, trail: sheets.Trail) -> Mapping[str, Choice]:
    choices = figures.design if figures else {}
    for name in trail:
        choices = choices.get(name, Choice()).design or {}
    return choices


def _add_mirrors(sheet: Project, looks: dict[str, Look]) -> None:
    mirrors = [block for block in sheet.blocks if block.same_as is not None]
    originals = sheet.originals() if mirrors else {}
    for block in mirrors:
        original = looks.get(originals.get(block.name, ""), Look("block", ""))
        looks[block.name] = original._replace(
            kind="mirror", name=block.name, subtitle=f"same as {block.same_as}", waits_for=""
        )


def _faults_by_node(
    sheet: Project, prefix: str, problems: Iterable[Problem]
) -> dict[str, list[Problem]]:
    """A block that holds an assembly has those of all that is inside."""
    faults: dict[str, list[Problem]] = defaultdict(list)
    of_components = defaultdict(list)
    for problem in problems:
        if problem.kind == "component":
            of_components[problem.name].append(problem)
        elif problem.kind in ("block", "junction") and (problem.name or "").startswith(prefix):
            found = sheets.located(sheet, (problem.name or "").removeprefix(prefix))
            if found:
                faults[(*found[0], found[1])[0]].append(problem)
    for block in sheet.blocks if of_components else ():
        for name in dict.fromkeys(_components_in(sheet, block)):
            if name in of_components:
                faults[block.name][:0] = of_components[name]
    return faults


def _components_in(sheet: Project, block: Block) -> Iterator[str]:
    yield from block.components
    held = sheets.held_by(sheet, [block]) if block.assembly else ()
    for assembly in sheet.assemblies if held else ():
        if assembly.name in held:
            yield from (name for inner in assembly.blocks for name in inner.components)


def _with_faults(sheet: Project, look: Look, faults: list[Problem]) -> Look:
    tip = "\n".join([look.tip, *map(plain_words, faults[:_MOST_FAULTS_TOLD])])
    error = next((problem for problem in faults if problem.is_error), None)
    if error is None:
        return look._replace(fault="warning", tip=tip)
    wanted = (_TO_ENTER | {"life": "λDU" if sheet.measure == "pfd" else "MTBF"}).get(error.key)
    remedy = f"Enter {wanted}" if wanted else "See Problems"
    if look.kind == "assembly" and (error.kind == "component" or error.key != "units"):
        remedy = "Unfinished inside"
    return look._replace(fault="error", remedy=remedy, tip=tip)


def _block_look(sheet: Project, block: Block, choice: Choice | None, chance: Chance | None) -> Look:
    look = Look(
        "assembly" if block.assembly else "block",
        block.name,
        waits_for=block.backs_up or "",
        is_pinned=block.pin is not None,
    )
    if choice is None or not (choice.units or choice.copies):
        names = (block.assembly,) if block.assembly else block.components
        subtitle = "" if names == (block.name,) else ", ".join(names)
        return look._replace(subtitle=subtitle, counts=f"{block.k} of ?", tip=block.name)
    n, needed = choice.n, choice.k or block.k
    running = 0 if block.backs_up else min(choice.active or n, n)
    upkeep = design.upkeep_of(sheet, block, choice)
    if choice.p is not None:
        upkeep.append(f"p = {float(choice.p):.4g}".replace("= 1", "≈ 1"))
    lines = [block.name, design.summary_of(sheet, block, choice)]
    lines.append(f"{running} running, {n - running} waiting")
    if block.backs_up:
        lines.append(f"It starts when {formats.inline(block.backs_up)} goes down")
    if chance is not None:
        own = "When it is needed: " if block.backs_up else "By itself: "
        lines.append(own + _figure_text(sheet, block, chance))
    return look._replace(
        subtitle=_subtitle(block, choice),
        counts=_counts(sheet, block, choice),
        upkeep=", ".join(upkeep),
        value=_value_text(sheet, block, chance) if chance else "",
        needed=n if usage.has_capacity(sheet, block) else needed,
        running=running,
        waiting=n - running,
        tip="\n".join(lines),
    )


def _subtitle(block: Block, choice: Choice) -> str:
    if block.assembly is not None:
        return "assembly" if block.assembly == block.name else block.assembly
    types = wording.units_text(choice) if len(choice.units) > 1 else next(iter(choice.units))
    if types != block.name:
        return types
    if block.backs_up:
        return f"waits for {formats.inline(block.backs_up)}"
    return "" if block.test_intervals else wording.strategy_text(block, choice)


def _counts(sheet: Project, block: Block, choice: Choice) -> str:
    """Such as "3 of 5", "2oo3" or "3 × 50"."""
    catalogue = usage.catalogue_of(sheet)
    sizes = [(n, catalogue[name].capacity) for name, n in choice.units.items() if name in catalogue]
    if sizes and all(size is not None for _, size in sizes):
        return " + ".join(f"{n} × {formats.amount_text(size or 0.0, 4)}" for n, size in sizes)
    is_vote = sheet.measure == "pfd" or block.test_intervals
    return f"{choice.k or block.k}{'oo' if is_vote else ' of '}{choice.n}"


def _value_text(sheet: Project, block: Block, chance: Chance) -> str:
    if sheet.measure == "pfd":
        return formats.complement_text(chance.complement, 2)
    if sheet.measure == "reliability" or block.backs_up:  # A backup is not down while it waits.
        return formats.value_text(chance, 3)
    return f"{formats.downtime_text(chance)}/y"


def _figure_text(sheet: Project, block: Block, chance: Chance) -> str:
    if sheet.measure == "pfd":
        return f"PFDavg {formats.complement_text(chance.complement)}"
    text = f"{sheet.measure} {formats.value_text(chance, 6)}"
    if sheet.measure == "availability" and not block.backs_up:
        text += f", down {formats.downtime_text(chance)} a year"
    return text


def figure_name(project: Project) -> str:
    return {"availability": "downtime a year", "pfd": "PFDavg"}.get(project.measure, "reliability")


def legend_text(project: Project) -> str:
    return (
        "Each mark is a unit: solid if it is needed, pale if it runs as a spare, hollow if it "
        f"waits. At the lower right is the block's own {figure_name(project)}."
    )

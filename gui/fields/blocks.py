"""The fields of a block, and of a junction."""

from ninefold.engine.editing.items import added, changed
from ninefold.engine.project.data import Block, Component, Project
from ninefold.gui.fields import folds, usage
from ninefold.gui.fields.field import Field, attribute, folded, name_field, notes_field
from ninefold.gui.fields.maintenance import repair_fields, service_fields, testing_fields
from ninefold.gui.fields.standby import standby_fields

CANDIDATES = "Components"


def block_fields(project: Project) -> list[Field]:
    return [
        name_field("Block"),
        Field(
            CANDIDATES,
            "The candidates, with ; between them. A new name adds a component",
            "text",
            lambda _, block: "; ".join(block.components),
            _with_typed_components,
            "components",
            applies=usage.has_units,
        ),
        *_count_fields(),
        attribute(
            "Mix types",
            "Whether units of different candidates may sit side by side",
            "flag",
            "mix_types",
            applies=_may_mix,
        ),
        *testing_fields(project),
        *folded(folds.REPAIR, *repair_fields(project)),
        *folded(folds.STANDBY, *standby_fields(project)),
        *folded(folds.COMMON_CAUSE, *_common_cause_fields()),
        *service_fields(project),
    ]


def junction_fields() -> list[Field]:
    meaning = "The inputs that must pass for it to pass: above 1, it is a vote"
    return [name_field("Junction"), attribute("Inputs needed", meaning, "whole", "k")]


def mirror_fields() -> list[Field]:
    meaning = "The physical block that this is a second drawing of"
    same_as = Field("Same as", meaning, "text", lambda _, b: b.same_as, key="same_as")
    return [name_field("Mirror"), same_as, notes_field()]


def _count_fields() -> list[Field]:
    return [
        Field(
            "Needed",
            "k: the units, or copies of an assembly, that must work",
            "whole",
            lambda _, block: block.k,
            _with_needed,
            "k",
            applies=lambda p, b: b.k > 1 or not (b.k_choices or usage.has_capacity(p, b)),
            label="Needs",
        ),
        Field(
            "Fewest units",
            "The fewest units, or copies, to install. Ninefold chooses between this and the most",
            "whole",
            lambda _, block: block.unit_range[0],
            lambda project, b, n: with_units(project, b, n, _at_least(b.unit_range[1], n)),
            "units",
            label="Install",
            joins=True,
        ),
        Field(
            "Most units",
            "The most to install. Empty: as many as the limits allow. The same as the fewest: "
            "just that many",
            "whole",
            lambda _, block: block.unit_range[1],
            lambda project, b, n: with_units(project, b, b.unit_range[0], n),
            "units",
            "any",
            label="to",
            joins=True,
        ),
    ]


def _common_cause_fields() -> list[Field]:
    return [
        attribute(
            "Common cause β",
            "The share of failures that take all units at once, such as 0.05 or 5%",
            "number",
            "common_cause",
            applies=usage.has_units,
            usual=0.0,
        ),
        attribute(
            "β of detected",
            "βD: the same share, of the failures that diagnostics see at once",
            "number",
            "common_cause_detected",
            blank="as β",
            applies=usage.is_tested,
            is_seldom=True,
        ),
    ]


def _may_mix(project: Project, block: Block) -> bool:
    if block.mix_types or len(block.components) < 2:
        return block.mix_types
    return usage.has_capacity(project, block) or not (
        usage.has_crews(project, block) or block.test_intervals
    )


def with_candidates(project: Project, block: Block, names: list[str]) -> Project:
    """A name that the project lacks adds a blank component."""
    catalogue, listed = project.catalogue(), tuple(dict.fromkeys(filter(None, names)))
    project = added(project, *(Component(name) for name in listed if name not in catalogue))
    return changed(project, block, components=listed)


def _with_typed_components(project: Project, block: Block, text: str) -> Project:
    catalogue = project.catalogue()
    names = [" ".join(part.split()) for part in text.split(";")]
    if text in catalogue:
        names = [text]
    elif len(names) == 1 and all(part.strip() in catalogue for part in text.split(",")):
        names = [part.strip() for part in text.split(",")]
    return with_candidates(project, block, names)


def _at_least(highest: int | None, lowest: int) -> int | None:
    return highest and max(highest, lowest)


def with_units(project: Project, block: Block, lowest: int, highest: int | None) -> Project:
    is_default = (lowest, highest) == (block.k, None)
    return changed(project, block, units=None if is_default else (lowest, highest))


def _with_needed(project: Project, block: Block, k: int) -> Project:
    """The range of n gives way."""
    units = block.units
    if units is not None:
        lowest = k if units[0] == block.k and units[1] != units[0] else max(units[0], k)
        units = lowest, _at_least(units[1], lowest)
    return changed(project, block, k=k, units=units)

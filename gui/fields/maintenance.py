"""The fields of a block's crews, spares, services and proof tests; and those of a crew pool."""

from ninefold.engine.editing.items import changed, with_new_pool
from ninefold.engine.project.data import Block, Project
from ninefold.engine.report.money import money_unit
from ninefold.gui.fields import folds, notation, usage
from ninefold.gui.fields.field import (
    Field,
    amount_fields,
    attribute,
    name_field,
    range_fields,
    refuse,
)

# No pool has this name, since a name has no space at its end.
_NEW_POOL = "new "
_CREWS = "The fewest repair crews", "The most repair crews. Empty: as many as help"


def repair_fields(project: Project) -> list[Field]:
    def may_stock(project: Project, block: Block) -> bool:
        return block.pool is None and usage.is_maintained(project, block)

    return [
        Field(
            "Repaired by",
            "Crews of its own, or a pool of crews that it shares with other blocks",
            "choice",
            lambda _, block: block.pool,
            _with_pool,
            "pool",
            applies=usage.is_maintained,
            choices=lambda project, _: (
                {"": "Its own crews"}
                | {pool.name: pool.name for pool in project.crew_pools}
                | {_NEW_POOL: "A new pool…"}
            ),
            is_seldom=not project.crew_pools,
        ),
        *range_fields("crews", "crews", _CREWS, applies=usage.has_own_crews),
        *amount_fields(
            project, "crew_use", "Crew {}", "The {} of one repair crew", applies=usage.has_own_crews
        ),
        Field(
            "Fewest spares",
            "The fewest parts to keep in stock. Empty: a part is always at hand",
            "whole",
            lambda _, block: block.spares and block.spares[0],
            _with_fewest_spares,
            "spares",
            "at hand",
            may_stock,
            label="Spare parts",
            is_seldom=True,
        ),
        Field(
            "Most spares",
            "The most parts to keep in stock. Ninefold chooses between the fewest and this",
            "whole",
            lambda _, block: block.spares and block.spares[1],
            _with_most_spares,
            "spares",
            "any",
            may_stock,
            label="to",
            joins=True,
            is_seldom=True,
        ),
        attribute(
            "Fail while down",
            "Whether the units that are left keep failing while the block is down",
            "flag",
            "fail_while_down",
            applies=lambda p, b: usage.is_maintained(p, b) and not usage.has_capacity(p, b),
            usual=False,
        ),
    ]


def _with_pool(project: Project, block: Block, name: str) -> Project:
    """The settings of its own crews go, since they would have no effect."""
    if not name:
        return changed(project, block, pool=None)
    if name == _NEW_POOL:
        project = with_new_pool(project)
        name = project.crew_pools[-1].name
    return changed(project, block, pool=name, crews=(1, None), crew_use={}, crew_yearly_cost=0.0)


def _with_fewest_spares(project: Project, block: Block, count: int | None) -> Project:
    highest = block.spares[1] if block.spares else None
    if count is None:
        return changed(project, block, spares=None)
    return changed(project, block, spares=(count, None if highest is None else max(highest, count)))


def _with_most_spares(project: Project, block: Block, count: int | None) -> Project:
    return changed(project, block, spares=(block.spares[0] if block.spares else 0, count))


def service_fields(project: Project) -> list[Field]:
    return [
        Field(
            "Service at",
            "The ages to choose from at which a unit is made as new, such as: never, 2000, 6 mo. "
            "It pays only if the life has wear-out",
            "text",
            lambda project, block: notation.times_text(block.service_ages, project.time_unit),
            lambda project, block, ages: changed(project, block, service_ages=ages or ()),
            "service_ages",
            notation.NEVER,
            usage.is_maintained,
            from_text=notation.read_times,
            fold=folds.LIFE,
            is_seldom=True,
        ),
        attribute(
            "A crew a year",
            "What each of its crews costs a year",
            "number",
            "crew_yearly_cost",
            applies=lambda p, b: usage.has_costs(p, b) and usage.has_own_crews(p, b),
            unit=money_unit(project),
            usual=0.0,
            fold=folds.COSTS,
            is_seldom=project.economics is None,
        ),
    ]


def testing_fields(project: Project) -> list[Field]:
    """In a safety function they are what matters most, and so are not folded."""
    is_safety = project.measure == "pfd"
    return [
        Field(
            "Votes",
            "The votes to choose from, such as 1oo2, 2oo3. Each k that you name may go with each n "
            "from the lowest to the highest, so the list may come back longer",
            "text",
            lambda _, block: notation.votes_text(block) if _votes(project, block) else "",
            _with_votes,
            "k_choices",
            applies=_votes,
            from_text=notation.read_votes,
            fold="" if is_safety else folds.TESTS,
        ),
        Field(
            "Test every",
            "The proof-test intervals to choose from, such as: 6 mo, 1 y, 2 y. Without any, every "
            "failure counts as seen at once",
            "text",
            lambda project, block: notation.times_text(block.test_intervals, project.time_unit),
            _with_intervals,
            "test_intervals",
            "no tests",
            lambda project, block: project.measure != "reliability" and block.assembly is None,
            from_text=notation.read_times,
            fold="" if is_safety else folds.TESTS,
            is_seldom=not is_safety,
        ),
        attribute(
            "Staggered",
            "Whether its units are tested in turn, evenly spread over the interval",
            "flag",
            "staggered",
            applies=usage.is_tested,
            usual=False,
            fold=folds.TESTS,
        ),
    ]


def _votes(project: Project, block: Block) -> bool:
    is_safety = project.measure == "pfd" and block.assembly is None
    return is_safety or bool(block.test_intervals or block.k_choices)


def _with_intervals(project: Project, block: Block, times: tuple[float | None, ...]) -> Project:
    if None in (times := times or ()):
        raise refuse("for no tests, leave it empty")
    return changed(project, block, test_intervals=times)


def _with_votes(project: Project, block: Block, votes: list[tuple[int, int]]) -> Project:
    if not votes:
        raise refuse("it needs a vote, such as 1oo2")
    needed, counts = sorted({k for k, _ in votes}), [n for _, n in votes]
    k, choices = (needed[0], ()) if len(needed) == 1 else (1, tuple(needed))
    return changed(project, block, k=k, k_choices=choices, units=(min(counts), max(counts)))


def pool_fields(project: Project) -> list[Field]:
    return [
        name_field("Pool"),
        *range_fields("crews", "crews", _CREWS),
        *amount_fields(project, "use", "Crew {}", "The {} of one of the pool's crews"),
        attribute(
            "A crew a year",
            "What each of the pool's crews costs a year",
            "number",
            "yearly_cost",
            applies=lambda p, pool: usage.has_costs(p, pool) or bool(pool.yearly_cost),
            unit=money_unit(project),
            usual=0.0,
        ),
    ]

"""The fields of a component."""

from ninefold.engine.project.data import Block, Component, Project
from ninefold.engine.report.money import money_unit
from ninefold.gui.fields import folds, usage
from ninefold.gui.fields.certificate import certificate_fields
from ninefold.gui.fields.field import (
    Field,
    Test,
    always,
    amount_fields,
    attribute,
    folded,
    in_pairs,
    name_field,
    notes_field,
)
from ninefold.gui.fields.lives import life_fields, model_field, time_field


def component_fields(project: Project, rate_unit: str | None = None) -> list[Field]:
    """With a `rate_unit`, rates have fields of their own beside the mean times."""
    meaning = "The {} of one unit; or a formula in n, p and T for all n, such as 7*n^0.9"
    return [
        name_field("Component"),
        model_field(),
        *certificate_fields(project),
        *life_fields(project, rate_unit),
        attribute(
            "Capacity",
            "What one unit carries. Empty: it sets no limit while it works",
            "number",
            "capacity",
            blank="no limit",
            applies=lambda project, c: project.demand is not None or c.capacity is not None,
            unit=project.demand.unit if project.demand else "",
        ),
        *in_pairs(amount_fields(project, "use", "{}", meaning, "use")),
        attribute(
            "Fails to start",
            "The chance that a unit fails when it is started, such as 0.01 or 1%",
            "number",
            "start_failure",
            applies=_is_started,
            usual=0.0,
            fold=folds.STANDBY,
            is_seldom=True,
        ),
        *folded(folds.REPAIR, *_stock_fields(project)),
        time_field(
            project,
            "Service takes",
            "The mean duration of a service",
            "service_time",
            fold=folds.LIFE,
            **usage.where_a_block(project, _is_serviced),
        ),
        *_cost_fields(project),
        notes_field(),
    ]


def _is_started(project: Project, component: Component) -> bool:
    is_started = project.measure == "reliability" or usage.in_any_block(usage.waits)(
        project, component
    )
    return is_started and usage.has_life(project, component)


def _is_serviced(_: Project, block: Block) -> bool:
    return bool(block.service_ages)


def _stock_fields(project: Project) -> list[Field]:
    stocked = usage.where_a_block(project, lambda _, block: block.spares is not None)
    meaning = "The mean time for an ordered part to arrive, such as 6 weeks"
    return [
        time_field(project, "Lead time", meaning, "lead_time", **stocked),
        *amount_fields(project, "spare_use", "Spare {}", "The {} of one part in stock", **stocked),
    ]


def _cost_fields(project: Project) -> list[Field]:
    def cost(title: str, meaning: str, key: str, occurs: Test) -> Field:
        return attribute(
            title,
            meaning,
            "number",
            key,
            applies=lambda project, c: usage.has_costs(project, c) and occurs(project, c),
            unit=money_unit(project),
            usual=0.0,
            fold=folds.COSTS,
            is_seldom=project.economics is None,
        )

    is_serviced, is_tested = usage.in_any_block(_is_serviced), usage.in_any_block(usage.is_tested)
    return [
        cost("A unit a year", "What each installed unit costs a year", "yearly_cost", always),
        cost("A repair", "What each repair of a unit costs", "repair_cost", usage.is_repaired),
        cost("A service", "What each service of a unit costs", "service_cost", is_serviced),
        cost("A test", "What each proof test of a unit costs", "test_cost", is_tested),
    ]

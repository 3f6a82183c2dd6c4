"""A stored design: its defaults, and whether it is still current."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

from msgspec.structs import replace

from ninefold.engine.core.formats import amount_text, decimal_text
from ninefold.engine.project.data import (
    TOLERANCE,
    Diagram,
    Project,
)
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.goals import target_loss
from ninefold.engine.project.plain import plain


def fits(use: float, limit: float | None) -> bool:
    return limit is None or use <= limit * (1 + TOLERANCE)


def shortcomings(project: Project, figures: Figures) -> Iterator[str]:
    for resource in project.resources:
        if resource.limit is not None and not fits(
            use := figures.use[resource.name], resource.limit
        ):
            amounts = f"{amount_text(use)}, above its limit of {amount_text(resource.limit)}"
            yield f'resource "{resource.name}": the design uses {amounts}'
    if (target := project.goal.target) is not None and figures.system.loss > target_loss(project):
        yield f"goal: the design misses the target of {decimal_text(target)}"
    if not fits(trips := figures.trips_a_year or 0.0, most := project.most_trips_a_year):
        amounts = f"{amount_text(trips, 3)} times a year, above the limit of {most:g}"
        yield f"most_trips_a_year: the design trips {amounts}"


def is_allowed(project: Project, figures: Figures) -> bool:
    """Whether a design holds the limits and meets any target."""
    return not any(shortcomings(project, figures))


def holds_limits(project: Project, figures: Figures) -> bool:
    """Those on the resources and on trips, whether or not it meets a target."""
    return is_allowed(replace(project, goal=replace(project.goal, target=None)), figures)


def inputs_of(project: Project) -> Project:
    """Only what the figures depend on, the design included."""
    return replace(
        project,
        name="",
        author="",
        checked_by="",
        revision="",
        baselines=(),
        run=None,
        trade_off=None,
        resources=tuple(replace(resource, unit="") for resource in project.resources),
        components=tuple(replace(c, notes="", typed={}) for c in project.components),
        demand=project.demand and replace(project.demand, unit=""),
        assemblies=tuple(replace(a, **_undrawn(a)) for a in project.assemblies),
        **_undrawn(project),
    )


def _undrawn(diagram: Diagram) -> dict[str, Any]:
    return {
        "blocks": tuple(replace(block, at=None, notes="") for block in diagram.blocks),
        "junctions": tuple(replace(junction, at=None) for junction in diagram.junctions),
        "terminals": {},
        "notes": "",
    }


def digest(project: Project) -> str:
    """A fingerprint of the inputs. Saved projects hold it, so no release may change it."""
    text = json.dumps({"format": 1, **plain(inputs_of(project))}, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def is_current(project: Project) -> bool:
    """Whether the stored design is the one that the stored run found for these very inputs."""
    return project.run is not None and project.run.digest == digest(project)

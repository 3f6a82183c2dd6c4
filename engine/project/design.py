"""A stored design: its defaults, and whether it is still current."""

import hashlib
import json
from collections.abc import Iterator
from decimal import Decimal
from math import inf, log, log1p

from msgspec.structs import replace

from ninefold.engine.core.chance import LEAST_COMPLEMENT
from ninefold.engine.core.formats import amount_text, decimal_text
from ninefold.engine.project.data import (
    TOLERANCE,
    Project,
)
from ninefold.engine.project.figures import Figures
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
    if (target := project.goal.target) is not None and figures.system.loss > target_loss(target):
        yield f"goal: the design misses the target of {decimal_text(target)}"


def is_allowed(project: Project, figures: Figures) -> bool:
    """Whether a design holds the limits and meets any target."""
    return not any(shortcomings(project, figures))


def target_loss(target: Decimal) -> float:
    """The most loss with which a system meets `target`, tolerance included."""
    complement = float(1 - target) * (1 + TOLERANCE)
    if complement < 0.5:
        return max(-log1p(-complement), LEAST_COMPLEMENT * (1 - TOLERANCE))
    value = float(target) - TOLERANCE * float(1 - target)
    return -log(value) if value > 0 else inf


def inputs_of(project: Project) -> Project:
    """Only what the figures depend on, the design included."""
    return replace(
        project,
        name="",
        author="",
        checked_by="",
        revision="",
        baselines=(),
        notes="",
        run=None,
        terminals={},
        trade_off=None,
        resources=tuple(replace(resource, unit="") for resource in project.resources),
        components=tuple(replace(c, notes="", typed={}) for c in project.components),
        blocks=tuple(replace(block, at=None, notes="") for block in project.blocks),
        junctions=tuple(replace(junction, at=None) for junction in project.junctions),
    )


def digest(project: Project) -> str:
    """A fingerprint of the inputs. Saved projects hold it, so no release may change it."""
    text = json.dumps({"format": 1, **plain(inputs_of(project))}, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def is_current(project: Project) -> bool:
    """Whether the stored design is the one that the stored run found for these very inputs."""
    return project.run is not None and project.run.digest == digest(project)

"""A checked plant with its diagrams compiled: it gives the figures of any design."""

from copy import copy
from functools import cached_property

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.chance import DEAD, Chance
from ninefold.engine.core.control import Control
from ninefold.engine.models.block_models import BlockModels, Candidate
from ninefold.engine.models.costs import costs_of
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.plant import FlatDesign, Sheet
from ninefold.engine.structure.bdd import Bdd
from ninefold.engine.structure.joint import JointStructure
from ninefold.engine.structure.joint_value import JointValue
from ninefold.engine.structure.nesting import Structure


class System:
    """Raises ProjectError if a diagram is too large, NoExactModel, and Stopped."""

    def __init__(self, models: BlockModels) -> None:
        self.models, self.project, self.plant = models, models.project, models.plant
        self.structure = Structure(models.plant, models.control)
        if models.is_joint:
            _ = self.joint_structure

    def under(self, control: Control) -> "System":
        """The same plant, for work that stops with another control."""
        other = copy(self)
        other.models = BlockModels(self.project, control, self.plant)
        return other

    @cached_property
    def joint_structure(self) -> JointStructure:
        return JointStructure(self.models, self.structure)

    @cached_property
    def paired_structure(self) -> Structure:
        """In which each duty block stands for its backup too."""
        if not self.models.backup_of:
            return self.structure
        return Structure(self.plant, self.models.control, backups=False)

    def bdd(self, design: FlatDesign) -> Bdd:
        """Over the plant's blocks. The copies of a block are independent, and share its signal."""
        return self.structure.composed(self.plant.top, lambda sheet: design[sheet.path].n).bdd

    def joint_value(self, candidate: Candidate) -> JointValue:
        return JointValue(self.models, self.joint_structure, candidate)

    def figures(self, candidate: Candidate) -> Figures:
        if self.models.is_joint:
            return self.joint_figures(self.joint_value(candidate))
        return self.independent_figures(candidate, self.models.values_of(candidate.choices).losses)

    def brief_figures(self, candidate: Candidate) -> Figures:
        """They may lack the blocks' own chances, which take time in a pool."""
        if self.models.is_joint:
            return self.joint_figures(self.joint_value(candidate), with_blocks=False)
        return self.figures(candidate)

    def independent_figures(self, candidate: Candidate, losses: Floats) -> Figures:
        sheets = self.structure.losses(losses, candidate.choices)
        system = goal = Chance(sheets.pop(self.plant.top))
        if self.project.goal.maximize == "weakest_block":
            goal = Chance(self.weakest_loss(losses, candidate.choices))
        use = self.models.use_of(candidate)
        return Figures(
            design=self.plant.nested(candidate.choices),
            goal=goal,
            system=system,
            blocks=self._by_path(losses, sheets),
            use=use,
            pool_crews=candidate.pool_crews,
            costs=costs_of(self.models, candidate, system, use, {}),
        )

    def joint_figures(self, joint: JointValue, *, with_blocks: bool = True) -> Figures:
        models, candidate = self.models, joint.candidate
        use = models.use_of(candidate)
        events = joint.pooled_events() if self.project.economics else {}
        return Figures(
            design=self.plant.nested(candidate.choices),
            goal=joint.value,
            system=joint.value,
            blocks=self._by_path(joint.block_losses(), joint.sheet_losses()) if with_blocks else {},
            use=use,
            pool_crews=candidate.pool_crews,
            costs=costs_of(models, candidate, joint.value, use, events),
            trips_a_year=models.trips_a_year(candidate.choices),
            trips_are_bound=models.trips_are_bound,
            met=joint.met if models.sized else None,
            served=joint.served if models.sized else None,
        )

    def weakest_loss(self, losses: Floats, design: FlatDesign) -> float:
        """A duty block counts with its backup, and an assembly of several copies as one block."""
        if self.models.is_flat:
            return float(losses.max())
        sheets, paired = self.structure.losses(losses, design), losses.copy()
        for duty, backup in self.models.backup_of.items():
            both_down = np.expm1(-losses[duty]) * np.expm1(-losses[backup])
            paired[duty] = -np.log1p(-both_down) if both_down < 1 else DEAD
        parts = self.paired_structure.composed(self.plant.top, one_if_plain).inputs
        return float(max(sheets[p] if isinstance(p, Sheet) else paired[p] for p in parts))

    def _by_path(self, losses: Floats, sheets: dict[Sheet, float]) -> dict[str, Chance]:
        """The blocks of units in the plant's order, and then those of assemblies."""
        found = dict(zip(self.models.index_of, map(Chance, losses.tolist()), strict=True))
        return found | {s.path: Chance(min(sheets[s], DEAD)) for s in self.plant.sheets[1:]}


def one_if_plain(sheet: Sheet) -> int | None:
    """Opens the assemblies that only tidy the drawing."""
    return 1 if sheet.is_plain_group else None

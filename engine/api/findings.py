"""All that `evaluate` finds out about a stored design."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ninefold.engine.analysis.at_time import add_figures_at
from ninefold.engine.analysis.curves import Curves, reliability_curves, unavailability_curves
from ninefold.engine.analysis.cut_sets import CutSets, leading_cut_sets
from ninefold.engine.analysis.details import Details, block_details, system_details
from ninefold.engine.analysis.evaluate import Evaluation, evaluate
from ninefold.engine.analysis.output import Shortfall, shortfall_of
from ninefold.engine.analysis.pools import PoolFigures, pool_figures
from ninefold.engine.analysis.study import SIMULATED
from ninefold.engine.api.operations import Asked
from ninefold.engine.api.runner import Post
from ninefold.engine.core.control import Control
from ninefold.engine.project.data import Project

if TYPE_CHECKING:
    from ninefold.engine.report.reasons import Reasons


@dataclass
class Findings:
    """A text in place of curves is the reason why there are none."""

    evaluation: Evaluation
    system: Details
    blocks: dict[str, Details]
    cut_sets: CutSets | None = None
    curves: dict[str, Curves | str] = field(default_factory=dict)
    reasons: "Reasons | None" = None
    pools: dict[str, PoolFigures] = field(default_factory=dict)
    shortfall: Shortfall | None = None


def find(project: Project, asked: Asked, control: Control, post: Post) -> Findings:
    evaluation = evaluate(project, control)
    study = evaluation.study
    found = Findings(evaluation, system_details(study, evaluation.mean_times), block_details(study))
    found.pools, found.shortfall = pool_figures(study), shortfall_of(study)
    if asked.at is not None:
        add_figures_at(study, asked.at, found.system)
    if study.estimate is not None:
        for key, is_asked in (("cut_sets", asked.cut_sets), ("why", asked.why)):
            if is_asked:
                found.system.notes[key] = SIMULATED
        asked = asked._replace(cut_sets=0, why=False)
    if asked.cut_sets:
        found.cut_sets = leading_cut_sets(study, asked.cut_sets)
    if asked.curves:
        found.curves["reliability"] = reliability_curves(study, found.system.figures["mttf"])
        found.curves["unavailability"] = unavailability_curves(study)
    if asked.why:
        from ninefold.engine.report.reasons import find_reasons

        found.reasons = find_reasons(study, asked.factor, post)
    return found

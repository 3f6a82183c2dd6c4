"""Each block's reliability as a function of time, on a mission."""

from collections.abc import Hashable

import numpy as np

from ninefold.engine.analysis.study import Study
from ninefold.engine.core.arrays import Floats
from ninefold.engine.models.backup import ColdBackup, when_needed
from ninefold.engine.models.model import Curve, Outcome


def losses_in_time(study: Study, index: int) -> Curve:
    """A backup's are given that its duty block has failed by then. Raises NotConverged."""
    model = study.models.models[index]
    own = study.choices[model.block.name]
    if not isinstance(model, ColdBackup):
        return model.mission_losses(own)
    duty = study.choices[model.duty.block.name]
    first, both = model.duty.mission_losses(duty), model.pair_losses(duty, own)

    def curve(times: Floats) -> Floats:
        pairs = zip(first(times).tolist(), both(times).tolist(), strict=True)
        return np.array([when_needed(Outcome(a), Outcome(b))[1].loss for a, b in pairs])

    return curve


class BlockSurvival:
    """Alike blocks are of one kind, and share their curve. Raises NotConverged."""

    def __init__(self, study: Study) -> None:
        kinds: dict[Hashable, int] = {}
        self._curves: list[Curve] = []
        kind_of = []
        for index, model in enumerate(study.models.models):
            block = model.block
            kind = block.name if block.backs_up else model.mission_kind(study.choices[block.name])
            if kind not in kinds:
                kinds[kind] = len(kinds)
                self._curves.append(losses_in_time(study, index))
            kind_of.append(kinds[kind])
        self.kind_of = np.array(kind_of, np.int64)

    def losses(self, times: Floats) -> Floats:
        """A row for each kind."""
        return np.array([curve(times) for curve in self._curves])

    def at(self, times: Floats) -> Floats:
        return np.exp(-self.losses(times))

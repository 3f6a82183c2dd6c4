"""The options of a duty block and its backup, which are chosen together."""

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.models.backup import Backup
from ninefold.engine.models.listed import Listed, fixed_use, full_use
from ninefold.engine.models.options import NARROW, Listing
from ninefold.engine.models.resource_use import Columns
from ninefold.engine.project.data import Choice
from ninefold.engine.project.problems import ProjectError

MOST_PAIRS = 20_000


class Pairs:
    """Each option's choice holds those of the two blocks as its design, by their paths."""

    def __init__(self, backup: Backup, owner: int, columns: Columns) -> None:
        self._model, self.owner, self._columns = backup, owner, columns
        self._duties, self._backups = (Listed(m, owner, columns) for m in (backup.duty, backup))
        self.least_use = self._duties.least_use + self._backups.least_use

    def listing(self, room: Floats, floor: float) -> Listing:
        backup, duty, columns = self._model, self._model.duty, self._columns
        rows, choices = [], []
        for first, _, _ in self._duties.options(
            room - self._backups.least_use, floor, lambda choice: duty.outcome(choice).loss
        ):

            def pair_loss(second: Choice, first: Choice = first) -> float:
                return backup.pair(first, second)[0].loss

            left, taken = room - fixed_use(duty, first, columns), full_use(duty, first, columns)
            for second, loss, use in self._backups.options(left, floor, pair_loss):
                if columns.economics and backup.has_event_costs:
                    yearly = backup.event_costs(second, backup.pair(first, second)[1])
                    use[columns.own_cost] += columns.economics.annuity * sum(yearly.values())
                rows.append([loss, *np.add(use, taken)])
                choices.append(Choice(design={duty.block.name: first, backup.block.name: second}))
            if len(rows) > MOST_PAIRS:
                cause = f"with its duty block, it passes the limit of {MOST_PAIRS:,} options: "
                raise ProjectError(backup.fault("units", cause + NARROW))
        keys = np.array(rows).reshape(len(rows), 1 + columns.width)
        return Listing(np.full(len(keys), self.owner), keys, choices.__getitem__)

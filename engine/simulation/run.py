"""One run: batches until the figure is precise, or the work for the time limit is done."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from math import inf

import numpy as np

from ninefold.engine.core.control import Control, Stopped
from ninefold.engine.core.formats import amount_text
from ninefold.engine.core.patience import PATIENCE
from ninefold.engine.project.data import Design, Project
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.simulation.batches import BATCH_WORK, Sampler
from ninefold.engine.simulation.estimate import Effort, Estimate, Path
from ninefold.engine.simulation.intervals import Means
from ninefold.engine.simulation.meaning import undefined
from ninefold.engine.simulation.plant import Plant, plant_of
from ninefold.engine.simulation.splitting import FIRST_PATH, LIFETIME, Course

# A run is a set amount of work, so that a seed gives the same result on any machine that gets
# through it in the time.
_WORK_A_SECOND = 80 * BATCH_WORK
_FEWEST_BATCHES = 24
# It ends early once the interval is within this share of the figure.
_PRECISE = 0.005


def checked_plant(
    project: Project,
    design: Design,
    pool_crews: Mapping[str, int],
    effort: Effort,
    *,
    over_time: bool = False,
) -> Plant:
    """Raises ProjectError where the simulation has no meaning."""
    if problems := undefined(project, design, over_time=over_time):
        raise ProjectError(*problems)
    return plant_of(project, design, pool_crews, effort.first_come)


class Run:
    """`time_limit` is by the clock, and `effort.seconds` sets the work."""

    def __init__(
        self, plant: Plant, course: Course, effort: Effort, control: Control, time_limit: float
    ) -> None:
        self._plant, self._course, self._effort = plant, course, effort
        self._control, self._time_limit = control.child(), time_limit
        self._sampler = Sampler(plant, course, effort.seed, self._control)
        self.means = Means(FIRST_PATH + len(plant.paths) + len(course.times))

    def follow(self, column: int, on_batch: Callable[[], None] | None = None) -> None:
        """Run for the sake of one column of the tally. A stop keeps what there is."""
        means, course, work = self.means, self._course, self._effort.seconds * _WORK_A_SECOND
        # A trial that has no end but a failure may never end, and always counts the same.
        is_endless = course.duration == inf and not (
            course.is_averaged or course.ends_when_restored
        )
        batches = self._sampler.batches(work if is_endless else inf, may_split=not is_endless)
        with self._control.running(self._time_limit), PATIENCE.timed(), suppress(Stopped):
            for batch in batches:
                means.add(batch)
                if on_batch:
                    on_batch()
                if means.count >= _FEWEST_BATCHES and (means.work >= work or self._knows(column)):
                    break

    def _knows(self, column: int) -> bool:
        error = self.means.relative_error(column)
        if error is None or self.means.factor(error) > 1 + _PRECISE:
            return False
        estimate = self.estimate(column, "")
        return column == LIFETIME or estimate.interval[1] <= estimate.mean * (1 + _PRECISE)

    def estimate(self, column: int, time_unit: str) -> Estimate:
        means, sampler = self.means, self._sampler
        estimate = means.estimate(column, sampler.unseen, sampler.is_thorough)
        message = ""
        if not means.count:
            message = "Stopped before anything was simulated."
        elif estimate.complement is None:
            what = time_unit if self._course.is_averaged else "missions"
            seen = f"{means.failures:,} in {amount_text(means.length, 3)} {what}"
            message = f"Failures are too rare to estimate in the time given: {seen}."
        elif estimate.complement == 1 and self._course.is_averaged:
            message = "The system was never up."
        return estimate._replace(
            message=message, method="splitting" if sampler.is_guided else "plain"
        )

    def of_blocks(self) -> dict[Path, Estimate]:
        copies, sampler = np.bincount(self._plant.network.places["path"]), self._sampler
        return {
            path: self.means.estimate(
                FIRST_PATH + number, sampler.unseen, sampler.is_thorough, int(copies[number])
            )
            for number, path in enumerate(self._plant.paths)
        }

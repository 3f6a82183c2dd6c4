"""The best p for each tunable block of a design whose types and counts are given: SLSQP."""

from math import inf, log
from typing import Any

import numpy as np
from msgspec.structs import replace

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.control import lazy_module
from ninefold.engine.models.block_models import BlockModels, Candidate
from ninefold.engine.models.tunable import finite_span, logit_of, p_at
from ninefold.engine.optimise.task import ROUNDING
from ninefold.engine.project.data import TOLERANCE, Choice, Project, Tunable
from ninefold.engine.project.goals import target_loss
from ninefold.engine.structure.system import System

# Each step of SLSQP takes time as the cube of this.
MOST_VARIABLES = 300
_STEP = 1e-4
# It ends a little outside a limit at times, and is then run again, aiming further inside.
_MARGINS = (1e-11, 1e-8, 1e-5)
_TINY = 1e-300


class Tuner:
    """`project` gives the goal and the limits."""

    def __init__(self, project: Project, system: System) -> None:
        self._groups = {sheet.path: Choice(copies=1) for sheet in system.plant.sheets[1:]}
        self._models, self.bdd, self._goal = system.models, system.bdd(self._groups), project.goal
        self._columns = {r.name: column for column, r in enumerate(project.resources, 1)}
        self._limits = {r.name: r.limit for r in project.resources if r.limit is not None}
        self._target = target_loss(project)

    def candidate(self, choices: list[Choice]) -> Candidate:
        return Candidate(self._groups | dict(zip(self._models.index_of, choices, strict=True)), {})

    def objective(self, choices: list[Choice], leeway: float = TOLERANCE) -> float:
        """Infinite if the design misses the target, or passes a limit by the share `leeway`."""
        models, candidate = self._models, self.candidate(choices)
        use = models.use_of(candidate)
        if any(use[name] > limit * (1 + leeway) for name, limit in self._limits.items()):
            return inf
        losses = models.values_of(candidate.choices).losses
        if self._goal.maximize == "weakest_block":
            return float(losses.max())
        loss = self.bdd.loss(losses)
        if self._goal.minimize is None:
            return loss
        return use[self._goal.minimize] if loss <= self._target else inf

    def tuned(self, choices: list[Choice]) -> tuple[float, list[Choice]]:
        """The better of `choices` and the local optimum near it, with its objective."""
        problem = _Problem(self._models, choices, self._columns)
        best = self.objective(choices), choices
        for margin in _MARGINS if 0 < len(problem.free) <= MOST_VARIABLES else ():
            logits, converged = self._minimise(problem, margin)
            found = problem.choices_at(logits)
            if (objective := self.objective(found, ROUNDING / 100)) < best[0]:
                best = objective, found
            if objective < inf or not converged:
                break
        return best

    def _minimise(self, problem: "_Problem", margin: float) -> tuple[Floats, bool]:
        """In epigraph form: the last variable is the log of the objective."""
        known: dict[bytes, tuple[Floats, Floats]] = {}

        def slack(variables: Floats) -> tuple[Floats, Floats]:
            if (key := variables.tobytes()) not in known:
                self._models.control.check()
                known.clear()
                known[key] = self._slack(problem, variables, margin)
            return known[key]

        start = np.append(problem.start, 0.0)
        values, slopes = slack(start)
        start[-1] = -values[slopes[:, -1] > 0].min()
        outcome = lazy_module("scipy.optimize").minimize(
            lambda variables: variables[-1],
            start,
            jac=lambda _: np.append(np.zeros(len(start) - 1), 1.0),
            method="SLSQP",
            bounds=[*problem.spans, (None, None)],
            constraints={
                "type": "ineq",
                "fun": lambda v: slack(v)[0],
                "jac": lambda v: slack(v)[1],
            },
            options={"ftol": 1e-9, "maxiter": 60 + len(start)},
        )
        if not np.isfinite(outcome.x).all():
            return start, False
        # A Newton step takes back what it has overshot the limits by.
        logits, (values, slopes) = outcome.x[:-1], slack(outcome.x)
        tight, free = (slopes[:, -1] == 0) & (values < 1e-8), problem.is_inside(logits)
        if tight.any() and free.any() and values[tight].min() < 0:
            logits[free] -= np.linalg.lstsq(slopes[tight, :-1][:, free], values[tight])[0]
        return logits, outcome.status in (0, 8)

    def _slack(
        self, problem: "_Problem", variables: Floats, margin: float
    ) -> tuple[Floats, Floats]:
        """Each constraint as the log of its cap over its figure, and their gradients."""
        keys, slopes = problem.keys_at(variables[:-1])
        rows: list[tuple[float, Floats, Any]] = []  # A figure, its gradient, and its cap or None.
        if self._goal.maximize == "weakest_block":
            own = np.diag(slopes[:, 0])
            rows += [(keys[b, 0], own[i], None) for i, b in enumerate(problem.free)]
        else:
            loss, importances = self.bdd.importances(keys[:, 0])
            weights = importances * np.exp(np.minimum(loss - keys[:, 0], 700))
            cap = None if self._goal.minimize is None else self._target
            rows.append((loss, weights[problem.free] * slopes[:, 0], cap))
        for name, cap in [*self._limits.items(), (self._goal.minimize, None)]:
            if name is not None:
                rows.append(
                    (keys[:, self._columns[name]].sum(), slopes[:, self._columns[name]], cap)
                )
        values, gradients = [], []
        for figure, gradient, cap in rows:
            if cap is None or (cap < inf and gradient.any()):
                top = variables[-1] if cap is None else log(cap + _TINY) - margin
                values.append(top - log(figure + _TINY))
                gradients.append(np.append(-gradient / (figure + _TINY), cap is None))
        return np.array(values), np.array(gradients)


class _Problem:
    """A design as a function of the logits of its `free` blocks."""

    def __init__(self, models: BlockModels, choices: list[Choice], columns: dict[str, int]) -> None:
        self._models, self._choices, self._columns = models, choices, columns
        self._lives: dict[int, Tunable] = {}
        for index, (block, choice) in enumerate(zip(models.blocks, choices, strict=True)):
            life = models.catalogue[next(iter(choice.units))].life
            if isinstance(life, Tunable) and block.pin is None and life.range[0] < life.range[1]:
                self._lives[index] = life
        self.free = list(self._lives)
        self.spans = [finite_span(life) for life in self._lives.values()]
        logits = [
            logit_of(choices[index].p or life.range[0]) for index, life in self._lives.items()
        ]
        self._lows, self._highs = np.array(self.spans).reshape(-1, 2).T
        self.start = np.clip(logits, self._lows, self._highs)
        self._keys = self._keys_of(list(range(len(choices))), choices)

    def is_inside(self, logits: Floats) -> np.ndarray:
        return (self._lows + _STEP < logits) & (logits < self._highs - _STEP)

    def choices_at(self, logits: Floats) -> list[Choice]:
        choices = list(self._choices)
        for (index, life), logit in zip(self._lives.items(), logits.tolist(), strict=False):
            choices[index] = replace(choices[index], p=p_at(life, logit))
        return choices

    def keys_at(self, logits: Floats) -> tuple[Floats, Floats]:
        """Every block's loss and use; and their slopes in the free blocks."""
        logits = np.clip(logits, self._lows, self._highs)
        below, above = (
            np.maximum(logits - _STEP, self._lows),
            np.minimum(logits + _STEP, self._highs),
        )
        at, low, high = (
            self._keys_of(self.free, self.choices_at(x)) for x in (logits, below, above)
        )
        keys = self._keys.copy()
        keys[self.free] = at
        return keys, (high - low) / np.maximum(above - below, _TINY)[:, None]

    def _keys_of(self, indices: list[int], choices: list[Choice]) -> Floats:
        pairs = [(self._models.models[index], choices[index]) for index in indices]
        keys = np.zeros((len(pairs), 1 + len(self._columns)))
        keys[:, 0] = [model.outcome(choice).loss for model, choice in pairs]
        for row, pair in zip(keys, pairs, strict=True):
            for resource, amount in pair[0].amounts(pair[1]):
                row[self._columns[resource]] += min(amount, 1e100)
        return keys

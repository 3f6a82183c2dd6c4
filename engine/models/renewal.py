"""Reliability of one needed unit with cold spares, for a life that is not exponential.

With W_m(t) the chance that a new unit and m spares fail within t, and ρ(u) that of a switch-over
after u (a switch has no memory),

    W_m(t) = ∫₀ᵗ f(u)·[1 − ρ(u) + ρ(u)·W_(m−1)(t − u)] du,

so each spare costs one convolution, however many units run at the start. Survival has a like
recursion, and neither subtracts. A curve is held as the log of its cumulative hazard, on a grid in
ln t. The integral is the trapezoid rule in v, where u/t = logistic(sinh v): that crowds the points
at both ends, where a density may be infinite. The mesh is doubled until two results agree.
"""

from collections.abc import Callable, Iterator
from functools import partial
from math import asinh, log

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.chance import DEAD
from ninefold.engine.core.control import Control
from ninefold.engine.core.kernel import kernel
from ninefold.engine.models.lives import down_odds_at, log_density, log_scale
from ninefold.engine.models.waiting_units import Switching
from ninefold.engine.project.data import Life

_SIZES = tuple(24 << level for level in range(7))
# Doubling the mesh cuts the error by 2⁸ or more, so agreement to this leaves under 1e-7.
_AGREEMENT = 1e-5
# What happens within e^-_DEPTH of an end of the time does not show in the result.
_DEPTH = 25.0
_STENCIL = 8
_BARYCENTRIC = (1.0, -7.0, 21.0, -35.0, 35.0, -21.0, 7.0, -1.0)


class NotConverged(Exception):
    """The life is too narrow or too wide for the finest mesh."""


def cold_losses(
    life: Life, switch: Switching, time: float, extra: int, spares: int, control: Control
) -> Floats:
    """The loss over `time` of a block that starts with 1 + i running and j waiting, at [i, j]."""
    previous = None
    running = np.arange(1, extra + 2)[:, None]
    for size in _SIZES:
        mesh = _Mesh(life, switch, time, (log(time) - _DEPTH, log(time)), spares, size)
        weights, survives = mesh.first_stage(running, slice(-1, None))
        columns = [_loss(survives[:, 0], mesh.failed[-1] ** running[:, 0])]
        for curve in mesh.curves(spares, control):
            columns.append(mesh.convolve(weights, survives[:, 0], curve, slice(-1, None)))
        losses = np.column_stack(columns)
        if previous is not None and mesh.holds_the_mass(slice(-1, None), 1e-280):
            matters = (losses > 1e-280) & (np.minimum(losses, previous) < 600)
            if (np.abs(losses - previous) <= _AGREEMENT * losses)[matters].all():
                return losses
        previous = losses
    raise NotConverged


def cold_curve(
    life: Life, switch: Switching, time: float, running: int, spares: int, control: Control
) -> Callable[[Floats], Floats]:
    """The block's loss at any times. `time` is the one that the switch's decay is for."""
    centre, spread = log_scale(life)
    probes = np.clip(centre + spread * np.arange(-40.0, 40.0), -600, 600)
    odds = down_odds_at(life, np.exp(probes), time)
    first, last = probes[odds < 1e-13], probes[odds > 1e60]
    if not (len(first) and len(last)):
        raise NotConverged
    span = min(first[-1], centre - 3), last[0] + log(running + spares)
    previous = None
    for size in _SIZES:
        mesh = _Mesh(life, switch, time, span, spares, size)
        *_, curve = mesh.curves(spares, control)
        everywhere = slice(None)
        weights, survives = mesh.first_stage(np.array([[running]]), everywhere)
        hazards = mesh.convolve(weights, survives[0], curve, everywhere)
        losses, alive = partial(mesh.losses, _logs(hazards)), np.exp(-hazards)
        if previous is not None and mesh.holds_the_mass(everywhere, 1.0):
            # An error late in a long tail counts for more, as it does in the mean life.
            lateness = np.maximum(mesh.times / np.trapezoid(alive, mesh.times), 1.0)
            if (np.abs(np.exp(-previous(mesh.times)) - alive) * lateness).max() <= _AGREEMENT:
                return losses
        previous = losses
    raise NotConverged


def _loss(alive: Floats, failed: Floats) -> Floats:
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        return np.fmin(np.log1p(failed / alive), DEAD)


def _logs(hazards: Floats) -> Floats:
    return np.log(np.clip(hazards, 1e-305, DEAD))


class _Mesh:
    """A row for each time t in `span`, which is in logs, and a column for each u below it."""

    def __init__(
        self,
        life: Life,
        switch: Switching,
        time: float,
        span: tuple[float, float],
        spares: int,
        size: int,
    ) -> None:
        self._life, self._time, self._span = life, time, span
        typical, spread = log_scale(life)
        self._centre = min(typical + log(1 + spares) / 2, span[1])
        self._width = min(max(spread, 1.0), 10.0)
        first, last = (asinh((end - self._centre) / self._width) for end in span)
        self._ends = first, last
        self._size = size
        logs = self._centre + self._width * np.sinh(np.linspace(*self._ends, size + 1))
        self.times = np.exp(logs)
        self._hazards = np.log1p(down_odds_at(life, self.times, time))
        self.failed = -np.expm1(-self._hazards)

        reach = _DEPTH * max(spread, 1.0) + max(span[1] - typical, 0.0)
        v, step = np.linspace(-asinh(reach), asinh(_DEPTH), 2 * size + 1, retstep=True)
        log_share, log_rest = -np.logaddexp(0, -np.sinh(v)), -np.logaddexp(0, np.sinh(v))
        log_u = logs[:, None] + log_share
        self._u = np.exp(log_u)
        self._weights = np.exp(log_density(life, log_u) + log_rest) * (step * np.cosh(v))
        self._places = self._place(logs[:, None] + log_rest)
        with np.errstate(over="ignore"):
            decayed = self._u * (switch.decay / time)
        self._hit = switch.hit * np.exp(-decayed)
        self._miss = switch.miss - np.expm1(-decayed)

    def _place(self, logs: Floats) -> Floats:
        first, last = self._ends
        along = np.arcsinh((logs - self._centre) / self._width)
        return (along - first) * (self._size / (last - first))

    def holds_the_mass(self, rows: slice, negligible: float) -> bool:
        """Whether the points integrate the density itself; a narrow one can fall between them."""
        error = np.abs(self._weights[rows].sum(axis=1) - self.failed[rows])
        return bool((error <= 1e-7 * np.maximum(self.failed[rows], negligible)).all())

    def first_stage(self, running: np.ndarray, rows: slice) -> tuple[Floats, Floats]:
        """For the last failure among `running` units: its weights, and its survival."""
        with np.errstate(divide="ignore", over="ignore"):
            weights = self._weights[rows]
            if running.max() > 1:
                failed = 1 / (1 + 1 / down_odds_at(self._life, self._u[rows], self._time))
                weights = weights * running * failed ** (running - 1)
            return weights, -np.expm1(running * np.log1p(-np.exp(-self._hazards[rows])))

    def curves(self, count: int, control: Control) -> Iterator[Floats]:
        """Those of one running unit with 0, 1, … spares."""
        curve, survives = _logs(self._hazards), np.exp(-self._hazards)
        for spares in range(count):
            control.check()
            if spares:
                curve = _logs(self.convolve(self._weights, survives, curve, slice(None)))
            yield curve

    def convolve(self, weights: Floats, survives: Floats, curve: Floats, rows: slice) -> Floats:
        """The cumulative hazard of a first stage, a switch-over, and then `curve`."""
        places = self._places[rows]
        hazards = np.exp(_interpolate(curve, places.ravel())).reshape(places.shape)
        hit, miss = self._hit[rows], self._miss[rows]
        failed = (weights * (miss - hit * np.expm1(-hazards))).sum(axis=1)
        return _loss(survives + (weights * (hit * np.exp(-hazards))).sum(axis=1), failed)

    def losses(self, curve: Floats, times: Floats) -> Floats:
        logs = np.log(np.maximum(times, 1e-305))
        losses = np.exp(_interpolate(curve, self._place(logs)))
        return np.where(logs > self._span[1] + 1e-9, DEAD, losses)


@kernel
def _interpolate(curve: Floats, places: Floats) -> Floats:
    """Lagrange's polynomial through the nearest points, kept between the two neighbours."""
    values, last = np.empty(len(places)), len(curve) - 1
    for index in range(len(places)):
        place = min(max(places[index], 0.0), float(last))
        cell = int(place)
        if place == cell:
            values[index] = curve[cell]
            continue
        first = min(max(cell - _STENCIL // 2 + 1, 0), last + 1 - _STENCIL)
        total, scale = 0.0, 0.0
        for point in range(_STENCIL):
            weight = _BARYCENTRIC[point] / (place - (first + point))
            total += weight * curve[first + point]
            scale += weight
        low, high = min(curve[cell], curve[cell + 1]), max(curve[cell], curve[cell + 1])
        values[index] = min(max(total / scale, low), high)
    return values

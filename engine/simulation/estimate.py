"""What a simulation has found so far."""

from typing import NamedTuple

DEFAULT_SECONDS = 10.0


class Estimate(NamedTuple):
    """Complements. They are None while failures are too few to say, and `message` then says so.

    `length` is the time that was simulated, or the number of missions.
    """

    complement: float | None
    interval: tuple[float, float] | None
    standard_error: float | None
    failures: int
    length: float
    message: str = ""

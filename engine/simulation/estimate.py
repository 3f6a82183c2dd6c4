"""What a simulation is asked for, and what it has found so far."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Literal, NamedTuple

DEFAULT_SECONDS = 10.0

Path = tuple[str, ...]  # The names of the blocks from the top diagram down to one of them.
Method = Literal["plain", "splitting"]


class Effort(NamedTuple):
    """With `first_come`, crews finish one job before the next, rather than share their time."""

    seed: int = 0
    seconds: float = DEFAULT_SECONDS
    first_come: bool = False


class Estimate(NamedTuple):
    """Complements, with a 95% interval.

    While failures are too few to say more, `complement` and `standard_error` are None, the
    interval starts at 0, and `message` says so; `mean` is what was seen in any case. `length` is
    the time that was simulated, or the number of missions. With the method `splitting`, most of
    the `failures` were forced, and count for little each.
    """

    complement: float | None
    interval: tuple[float, float]
    standard_error: float | None
    failures: int
    length: float
    message: str = ""
    mean: float = 0.0
    method: Method = "plain"
    blocks: Mapping[Path, "Estimate"] = MappingProxyType({})  # Each block's own, in any one copy.
    met: "Estimate | None" = None  # These two are given where there is a demand.
    served: "Estimate | None" = None

"""A probability that is precise at any number of nines."""

from dataclasses import dataclass
from math import exp, expm1, log1p

# A smaller complement counts as 0.
LEAST_COMPLEMENT = 1e-300
# The loss of a block that never works. exp(-DEAD) is 0 in double precision.
DEAD = 750.0


@dataclass(frozen=True)
class Chance:
    """An availability or reliability, held as its loss, −ln(value): precise near 0 and 1."""

    loss: float

    @staticmethod
    def of_complement(complement: float) -> "Chance":
        return Chance(-log1p(-complement) if complement < 1 else DEAD)

    @property
    def value(self) -> float:
        return exp(-self.loss)

    @property
    def complement(self) -> float:
        return 0.0 if self.loss < LEAST_COMPLEMENT else -expm1(-self.loss)

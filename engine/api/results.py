"""Results in Python: the fields of `records`, as attributes.

Any field of the record is one. Naming it here gives it a type, and makes it None where the record
leaves it out.
"""

from copy import deepcopy
from inspect import get_annotations
from typing import Any

from ninefold.engine.api.notebook import as_html, is_simple
from ninefold.engine.api.records import Fields
from ninefold.engine.project.data import Project


class _Result:
    status: str

    def __init__(self, record: Fields) -> None:
        self._record = record

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`, but for `file`."""
        return deepcopy(self._record)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # As pickle asks, before there is a record.
            raise AttributeError(name)
        if name in self._record:
            return self._record[name]
        if any(name in get_annotations(kind) for kind in type(self).__mro__):
            return None
        raise AttributeError(f"{type(self).__name__} has no {name}, but {', '.join(self._record)}")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._record]

    def __repr__(self) -> str:
        fields = (f"{key}={item!r}" for key, item in self._record.items() if is_simple(item))
        return f"{type(self).__name__}({', '.join(fields)}, …)"

    def _repr_html_(self) -> str:
        return as_html(self._record)


class _OfADesign(_Result):
    value: float | None
    complement: float | None
    use: dict[str, float] | None
    design: dict[str, dict[str, Any]] | None
    pool_crews: dict[str, int] | None
    total_cost: float | None
    cost_parts: dict[str, float] | None
    trips_a_year: float | None
    trips_are_upper_bound: bool | None
    met: float | None
    served: float | None
    assumptions: list[str] | None
    seconds: float
    warnings: list[str]


class Solution(_OfADesign):
    """`status` is optimal, feasible, infeasible or unknown. The last two have no design."""

    bound: float | None
    gap: float | None
    message: str | None

    def __init__(self, record: Fields, solved: Project | None) -> None:
        super().__init__(record)
        self._solved = solved

    @property
    def project(self) -> Project | None:
        """The project with this design and its proof, to evaluate, report on or save."""
        return self._solved


class Evaluation(_OfADesign):
    """A figure that is infinite or undefined is None, with the reason in `notes`.

    `status` is evaluated; or simulated, with a 95 % `interval`, where there is no exact model.
    """

    interval: list[float] | None
    complement_interval: list[float] | None
    intervals: dict[str, list[float]] | None
    reliability_at: float | None
    availability_at: float | None
    pools: dict[str, dict[str, Any]] | None
    loss_of_load_a_year: float | None
    unserved_a_year: float | None
    mttf: float | None
    mut: float | None
    mdt: float | None
    mtbf: float | None
    failures_a_year: float | None
    downtime_a_year: float | None
    notes: dict[str, str]
    blocks: dict[str, dict[str, Any]]
    cut_sets: dict[str, Any] | None
    reliability: dict[str, Any] | None
    unavailability: dict[str, Any] | None
    why: dict[str, Any] | None


class Estimate(_Result):
    """`status` is simulated, or unresolved if failures were too rare. `interval` is of 95 %."""

    value: float | None
    complement: float | None
    interval: list[float]
    complement_interval: list[float]
    method: str
    standard_error: float | None
    exact: float | None
    failures: int
    length: float
    message: str
    warnings: list[str]
    notes: dict[str, str]


class Front(_Result):
    """`knee` is an index of `points`."""

    points: list[dict[str, Any]]
    knee: int | None
    epsilon: float | None
    seconds: float
    message: str

"""What a caller gives a solver, and what it gets back."""

from dataclasses import dataclass, field
from typing import NamedTuple

from msgspec.structs import replace

from engine import VERSION
from engine.analysis.chance import Figures
from engine.project.data import Progress, Project, Run, Status
from engine.project.design import digest
from engine.project.problems import refusal

PROVEN_GAP = 1e-6
DEFAULT_TIME_LIMIT = 60.0
MOST_SEED = 2**63 - 1

Number = bool | int | float


class Parameter(NamedTuple):
    """Its type is that of its default."""

    key: str
    label: str
    default: Number
    lowest: float = 0
    highest: float = 1


class SolverInfo(NamedTuple):
    label: str
    is_random: bool
    parameters: tuple[Parameter, ...] = ()


SOLVERS = {
    "exact": SolverInfo("Exact, with proof", is_random=False),
    "ica": SolverInfo(
        "Imperialist competitive (ICA)",
        is_random=True,
        parameters=(
            Parameter("population", "Population", 70, 2, 10_000),
            Parameter("empires", "Empires", 10, 1, 1_000),
            Parameter("iterations", "Iterations", 200, 1, 1_000_000),
            Parameter("alpha", "Selection pressure α", 1.0, 0, 100),
            Parameter("beta", "Assimilation β", 2.0, 0, 10),
            Parameter("revolution", "Revolution probability", 0.1),
            Parameter("share", "Share of blocks in a revolution", 0.05),
            Parameter("zeta", "Weight of colonies ζ", 0.1),
            Parameter("repair", "Repair designs that break a limit", True),
            Parameter("local_search", "Local search on the best design", True),
        ),
    ),
}


@dataclass(frozen=True)
class Settings:
    solver: str = "exact"
    seed: int = 0
    time_limit: float = DEFAULT_TIME_LIMIT
    parameters: dict[str, Number] = field(default_factory=dict)

    def all_parameters(self) -> dict[str, Number]:
        """With the defaults filled in. Raises ProjectError if one is unknown or out of range."""
        known = {parameter.key: parameter for parameter in SOLVERS[self.solver].parameters}
        values = {key: parameter.default for key, parameter in known.items()}
        for key, value in self.parameters.items():
            if key not in known:
                listed = f"; it has {', '.join(known)}" if known else ""
                raise refusal("solver", self.solver, key, f"is not one of its parameters{listed}")
            _, _, default, lowest, highest = known[key]
            if not lowest <= value <= highest or type(default)(value) != value:
                kind = "a number" if isinstance(default, float) else "a whole number"
                raise refusal("solver", self.solver, key, f"must be {kind}, {lowest} to {highest}")
            values[key] = type(default)(value)
        if values.get("empires", 0) >= values.get("population", 1):
            raise refusal("solver", self.solver, "empires", "must be fewer than the population")
        return values


@dataclass(frozen=True)
class Result:
    """`bound` is a value that no design beats, or a use that none undercuts."""

    status: Status
    figures: Figures | None
    bound: float | None
    gap: float | None
    seconds: float
    message: str
    warnings: tuple[str, ...]
    convergence: tuple[Progress, ...]
    settings: Settings

    def stored_in(self, project: Project) -> Project:
        """The project that was solved, with this design and how it was found."""
        assert self.figures is not None
        solved = replace(project, design=self.figures.design)
        run = Run(
            solver=self.settings.solver,
            parameters=self.settings.all_parameters(),
            seed=self.settings.seed if SOLVERS[self.settings.solver].is_random else None,
            version=VERSION,
            status=self.status,
            bound=self.bound,
            gap=self.gap,
            seconds=self.seconds,
            convergence=self.convergence,
            digest=digest(solved),
        )
        return replace(solved, run=run)

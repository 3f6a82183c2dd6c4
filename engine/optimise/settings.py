"""What a caller gives a solver, and what it gets back."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from msgspec.structs import replace

from ninefold.engine import VERSION
from ninefold.engine.project.data import Progress, Project, Run, Status
from ninefold.engine.project.design import digest
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.problems import ProjectError, refusal

PROVEN_GAP = 1e-6
DEFAULT_TIME_LIMIT = 60.0
MOST_SEED = 2**63 - 1

Number = bool | int | float


class Parameter(NamedTuple):
    """Its type is that of its default. `tune` varies it over `trial_range`, if it has one."""

    key: str
    label: str
    meaning: str
    default: Number
    lowest: float = 0
    highest: float = 1
    trial_range: tuple[float, float] | None = None


class SolverInfo(NamedTuple):
    label: str
    is_random: bool
    parameters: tuple[Parameter, ...] = ()


def _population(default: int) -> Parameter:
    trials = default / 2, default * 1.5
    return Parameter("population", "Population", "Designs held at once", default, 2, 10_000, trials)


def _iterations(default: int) -> Parameter:
    meaning = "Steps, or generations, of the whole population"
    return Parameter("iterations", "Iterations", meaning, default, 1, 1_000_000)


def _empires(default: int) -> Parameter:
    meaning = "Imperialists at the start"
    return Parameter("empires", "Empires", meaning, default, 1, 1_000, (4, 16))


def _beta(default: float) -> Parameter:
    meaning = "How far a colony moves: up to β times its distance to its imperialist"
    return Parameter("beta", "Assimilation β", meaning, default, 0, 10, (1, 3))


def _zeta(default: float) -> Parameter:
    return Parameter("zeta", "Colony weight ζ", "Weight of colonies in an empire's cost", default)


def _chance(key: str, meaning: str, default: float, trials: tuple[float, float]) -> Parameter:
    return Parameter(key, key.title(), f"Chance that {meaning}", default, trial_range=trials)


_ICA = (
    _empires(10),
    Parameter("alpha", "Pressure α", "How much strong empires are favoured", 1.0, 0, 100),
    _beta(2.0),
    _chance("revolution", "a colony has a revolution", 0.1, (0.05, 0.5)),
    Parameter("share", "Revolution share", "Share of the blocks that a revolution changes", 0.05),
    _zeta(0.1),
)
_CROSSOVER = _chance("crossover", "a design is crossed with another", 0.9, (0.5, 1.0))
_GA = (
    _CROSSOVER,
    _chance("mutation", "a design is mutated", 0.3, (0.1, 0.7)),
    _chance("genes", "a mutation changes a block", 0.2, (0.0, 0.3)),
)
_REPAIR = Parameter("repair", "Repair", "Step a design that breaks a limit back inside it", True)
_AIDS = _REPAIR, Parameter("local_search", "Local search", "Improve each new best design", True)

SOLVERS = {
    "exact": SolverInfo("Exact, with proof", False),
    "ica": SolverInfo("ICA", True, (_population(70), _iterations(200), *_ICA, *_AIDS)),
    "ga": SolverInfo("Genetic (GA)", True, (_population(300), _iterations(150), *_GA, *_AIDS)),
    "ica-ga": SolverInfo("ICA-GA", True, (_population(300), _iterations(150), *_ICA, *_GA, *_AIDS)),
}

_EFFORT = (
    Parameter("evaluations", "Evaluations", "Designs tried in all", 100_000, 1, 10**9),
    _REPAIR,
)
_HMOICA = (
    _population(300),
    _empires(8),
    _chance("assimilation", "a colony moves towards its imperialist", 0.64, (0.2, 0.9)),
    _chance("crossover", "a colony is crossed with another", 0.6, (0.3, 0.9)),
    _chance("revolution", "a country has a revolution", 0.32, (0.1, 0.7)),
    _zeta(0.125),
    _beta(2.15),
)
_NSGA2 = _population(300), _CROSSOVER, _chance("mutation", "a child is mutated", 0.7, (0.2, 1.0))
_PAES = (
    Parameter("archive", "Archive", "Points that guide the search", 300, 2, 10_000, (100, 500)),
    Parameter(
        "divisions", "Divisions", "Cells of the grid along each objective", 8, 2, 32, (4, 16)
    ),
    _chance("genes", "a mutation changes a block besides the first", 0.05, (0.0, 0.3)),
)
FRONT_SOLVERS = {
    "exact": SOLVERS["exact"],
    "hmoica": SolverInfo("HMOICA", True, (*_HMOICA, *_EFFORT)),
    "nsga2": SolverInfo("NSGA-II", True, (*_NSGA2, *_EFFORT)),
    "paes": SolverInfo("PAES", True, (*_PAES, *_EFFORT)),
}
ALL_SOLVERS = SOLVERS | FRONT_SOLVERS


@dataclass(frozen=True)
class Settings:
    solver: str = "exact"
    seed: int = 0
    time_limit: float = DEFAULT_TIME_LIMIT
    parameters: dict[str, Number] = field(default_factory=dict)
    # For the many runs of an analysis: no reasons when nothing fits, and no bound on a tunable p.
    is_brief: bool = False

    @staticmethod
    def of(run: Run) -> "Settings | None":
        """Those that would repeat a stored run, if this version can."""
        settings = Settings(run.solver or "", run.seed or 0, parameters=dict(run.parameters))
        with suppress(ProjectError):
            if settings.solver in SOLVERS:
                settings.all_parameters()
                return settings
        return None

    def all_parameters(self) -> dict[str, Number]:
        """With the defaults filled in. Raises ProjectError if one is unknown or out of range."""
        if not (self.time_limit > 0 and 0 <= self.seed <= MOST_SEED):
            cause = f"the time limit must be above 0, and the seed from 0 to {MOST_SEED}"
            raise refusal("solver", self.solver, "", cause)
        known = {parameter.key: parameter for parameter in ALL_SOLVERS[self.solver].parameters}
        values = {key: parameter.default for key, parameter in known.items()}
        for key, value in self.parameters.items():
            if key not in known:
                listed = f"; it has {', '.join(known)}" if known else ""
                raise refusal("solver", self.solver, key, f"is not one of its parameters{listed}")
            _, _, _, default, lowest, highest, _ = known[key]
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
        solved = replace(project, design=self.figures.design, pool_crews=self.figures.pool_crews)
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

"""Times and rates whose header gives no unit."""

from decimal import Decimal
from itertools import permutations

from ninefold.engine.exchange.tables.cells import text_of
from ninefold.engine.exchange.tables.guess import Figures, Guess, agree, inverse, rates, times
from ninefold.engine.exchange.tables.remarks import Gravity, Question, column_flag, quoted
from ninefold.engine.exchange.tables.roles import ROLES
from ninefold.engine.exchange.tables.units import hours_in, hours_of, hours_per
from ninefold.engine.exchange.tables.values import has_own_unit
from ninefold.engine.exchange.tables.vocabulary import hours_by_word, tokens
from ninefold.engine.project.problems import refusal

USUAL_UNITS = {
    "rate": {
        "per h": "Per hour",
        "per year": "Per year",
        "FPMH": "Per million hours (FPMH)",
        "FIT": "Per billion hours (FIT)",
        "% per year": "Percent a year",
    },
    "time": {
        "h": "Hours",
        "min": "Minutes",
        "days": "Days",
        "weeks": "Weeks",
        "months": "Months",
        "years": "Years",
    },
}
# Per hour, a higher rate is a life of under six weeks: it is more likely per year, or in FIT.
_HIGHEST_LIKELY_RATE = Decimal("0.001")
# A table whose lives are all shorter than this is more likely in years or days.
_SHORTEST_LIKELY_LIFE = 100
_OF_HOURS = (1, 1e6, 1e9)


def _is_bare(guess: Guess, index: int) -> bool:
    column = guess.columns[index]
    return (
        column.is_timed
        and not column.unit
        and index + 1 not in guess.having("unit")
        and not all(map(has_own_unit, guess.cells(index)))
    )


def infer_units(guess: Guess) -> None:
    """From the arithmetic, where a rate stands beside its mean time or its line total."""
    factors: list[Figures] = [
        [Decimal(1)] * len(guess.sheet.rows),
        *map(guess.figures, guess.having("quantity")[:1]),
    ]
    pairs = permutations(guess.having("rate", "mtbf"), 2)
    for index, other in sorted(pairs, key=lambda pair: guess.columns[pair[0]].role != "rate"):
        column = guess.columns[index]
        if not _is_bare(guess, index) or (_is_bare(guess, other) and column.role != "rate"):
            continue
        known = rates(guess, other)
        wanted = [times(known, f) for factor in factors for f in (factor, inverse(factor))]
        for place, unit in enumerate(USUAL_UNITS[column.kind]):
            guess.columns[index] = column._replace(unit=unit)
            own = rates(guess, index)
            if any(agree(own, figures) for figures in wanted):
                if not place and _is_bare(guess, other):
                    guess.columns[index] = column  # They agree in any unit.
                else:
                    said = f'"{column.header}" is in the unit "{unit}"'
                    guess.remarks.summary.append(
                        f'{said}, as "{guess.columns[other].header}" shows.'
                    )
                break
        else:
            guess.columns[index] = column


def check_units(guess: Guess) -> None:
    """Asks for each missing unit that is in doubt. Raises ProjectError where hours cannot be it."""
    bare = [index for index in range(len(guess.columns)) if _is_bare(guess, index)]
    faults, assumed = [], []
    for index in bare:
        column = guess.columns[index]
        if cause := _impossibility(guess, index, bare):
            _ask(guess, index, None)
            advice = column_flag(column.header, f"{column.role}:UNIT")
            faults.append(f'"{column.header}" has no unit, {cause}: give it one {advice}')
        elif _is_doubtful(guess, index, bare):
            _ask(guess, index, hours := next(iter(USUAL_UNITS[column.kind])))
            advice = column_flag(column.header, f"{column.role}:UNIT")
            taken = USUAL_UNITS[column.kind][hours].lower()
            guess.warn(index, Gravity.FIGURES, f"has no unit, and is taken as {taken} {advice}")
        else:
            assumed.append(column.header)
    if faults:
        raise refusal("headers", None, "", faults[0])
    if assumed:
        guess.remarks.summary.append(f"With no unit, and taken in hours: {quoted(assumed)}.")
    for index in guess.open("rate"):
        column = guess.columns[index]
        has_signs = any("%" in text_of(cell) for cell in guess.cells(index))
        if column.sense == "afr" and "%" not in column.unit and not has_signs:
            _ask(guess, index, "per year")
            cause = "has no % in its unit, and is taken as failures a year"
            guess.warn(
                index, Gravity.FIGURES, f"{cause} {column_flag(column.header, 'rate:%/year')}"
            )


def _ask(guess: Guess, index: int, taken: str | None) -> None:
    column = guess.columns[index]
    text = f'What is the unit of "{column.header}"?'
    guess.remarks.questions[index] = Question(index, text, USUAL_UNITS[column.kind], taken)


def _largest(guess: Guess, index: int) -> Decimal:
    return max(filter(None, guess.figures(index)), default=Decimal(0))


def _is_in_any_unit(guess: Guess, bare: list[int]) -> bool:
    """Rates of failure and of repair in one unit give the same availability, whichever it is."""
    return {"rate", "repair_rate"} <= {guess.columns[index].role for index in bare}


def _impossibility(guess: Guess, index: int, bare: list[int]) -> str:
    column = guess.columns[index]
    if ROLES[column.role].is_optional:
        return ""
    for other in guess.columns:
        hours = hours_of(other.kind, other.unit)
        is_needed = other.is_timed and not ROLES[other.role].is_optional
        if is_needed and other.unit and hours not in (*_OF_HOURS, None) and not other.fit:
            return f'while "{other.header}" is not in hours'
    is_failure_rate = column.kind == "rate" and column.role != "repair_rate"
    if is_failure_rate and not _is_in_any_unit(guess, bare) and _largest(guess, index) >= 1:
        return f"and {_largest(guess, index).normalize():f} failures an hour are hardly meant"
    return ""


def _is_doubtful(guess: Guess, index: int, bare: list[int]) -> bool:
    column = guess.columns[index]
    titles = {w for row in guess.sheet.titles for cell in row.cells for w in tokens(text_of(cell))}
    others = {"fit", "fpmh", "million"} | {
        w for w, h in hours_by_word().items() if h != 1 and len(w) > 3
    }
    has_other_unit = any(
        other.is_timed
        and other.unit
        and not ROLES[other.role].is_optional
        and (hours_per(other.unit) or hours_in(other.unit)) not in _OF_HOURS
        for other in guess.columns
    )
    if ROLES[column.role].is_optional or titles & others or has_other_unit:
        return True
    if column.role in ("mtbf", "scale"):
        return _largest(guess, index) < _SHORTEST_LIKELY_LIFE
    if column.kind != "rate" or column.role == "repair_rate" or _is_in_any_unit(guess, bare):
        return False
    return _largest(guess, index) > _HIGHEST_LIKELY_RATE

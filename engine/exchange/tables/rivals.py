"""Columns that say the same: line totals, a rate beside its mean time, or two for one role."""

from collections import defaultdict
from itertools import permutations, product

from ninefold.engine.exchange.tables.cells import formula_fault
from ninefold.engine.exchange.tables.guess import Guess, agree, rates, times
from ninefold.engine.exchange.tables.remarks import Gravity, column_flag
from ninefold.engine.exchange.tables.roles import AMOUNTS, LOOSE, ROLES
from ninefold.engine.exchange.tables.vocabulary import plain

_PAIRS = (("rate", "mtbf"), ("repair_rate", "mttr"))


def settle_rivals(guess: Guess) -> None:
    _leave_out_line_totals(guess)
    by_key = defaultdict(list)
    for index, column in enumerate(guess.columns):
        if column.kind != "text":
            by_key[column.key].append(index)
    for indices in by_key.values():
        best, *others = sorted(indices, key=lambda index: _rank(guess, index))
        for index in others:
            if not guess.columns[index].is_given and guess.columns[index].header:
                _give_way(guess, index, best)
    for roles in _PAIRS:
        for pair in product(*map(guess.having, roles)):
            best, other = sorted(pair, key=lambda index: _rank(guess, index))
            is_weaker = guess.columns[other].fit or guess.columns[best].sense == "mdt"
            is_weaker = is_weaker and not guess.columns[other].is_given
            if is_weaker and _overlap(guess, *pair) and not agree(*(rates(guess, i) for i in pair)):
                _give_way(guess, other, best)


def _overlap(guess: Guess, first: int, second: int) -> bool:
    return any(times(guess.figures(first), guess.figures(second)))


def _rank(guess: Guess, index: int) -> tuple[int, ...]:
    column, cells = guess.columns[index], guess.cells(index)
    return (
        not column.is_given,
        not cells or any(map(formula_fault, cells)),
        column.is_total,
        column.fit >= LOOSE,
        {"mdt": 0, "dangerous": 0, "repair_time": 2, "repair": 2}.get(column.sense, 1),
        column.fit,
        index,
    )


def _give_way(guess: Guess, index: int, best: int) -> None:
    column, taken = guess.columns[index], guess.columns[best]
    if column.role in AMOUNTS:
        name = plain(column.header).translate(str.maketrans("", "", "()[]"))
        if any(other.name == name for other in guess.columns):
            name = f"{name} {index + 1}"
        guess.columns[index] = column._replace(name=name)
        cause = f'is a second "{taken.name}", and is kept apart from it as "{name}"'
        guess.warn(index, Gravity.AMOUNTS, f"{cause} {column_flag(column.header, 'ignore')}")
        return
    is_same = column.has_numbers and agree(rates(guess, index), rates(guess, best))
    if not is_same and guess.cells(index) and not taken.is_given:
        cause = f'is left out, since "{taken.header}" gives the {ROLES[taken.role].label}'
        guess.warn(index, Gravity.FIGURES, f"{cause} {column_flag(column.header, column.role)}")
    guess.leave_out(index, f'"{taken.header}" {"says the same" if is_same else "is taken"}')


def _leave_out_line_totals(guess: Guess) -> None:
    """A column that is the quantity times another, in every row."""
    if not guess.having("quantity"):
        return
    quantities = guess.figures(min(guess.having("quantity"), key=lambda i: _rank(guess, i)))
    several = [quantity if quantity and quantity > 1 else None for quantity in quantities]
    lives = {index: rates(guess, index) for index in guess.having("rate", "mtbf")}
    bare = {index: guess.bare_figures(index) for index in guess.having("rate", "resource")}
    for figures in (lives, bare):
        for each, total in permutations(figures, 2):
            if (
                _may_be_total(guess, total, each)
                and agree(times(figures[each], several), figures[total])
                and agree(times(figures[each], quantities), figures[total])
            ):
                guess.leave_out(total, f'the line total of "{guess.columns[each].header}"')


def _may_be_total(guess: Guess, total: int, each: int) -> bool:
    whole, one = guess.columns[total], guess.columns[each]
    if whole.is_given or "ignore" in (whole.role, one.role):
        return False
    if whole.role != "resource":
        return one.role != "resource"
    # In a short table, a weight may be twice a cost by chance.
    is_alike = one.name in whole.name.split() or len(guess.cells(total)) > 2
    return whole.is_total or whole.sense != "amount" or is_alike

"""What can be chosen for a block. Checks, trimming, tables and reports go by these."""

from decimal import Decimal
from typing import Any

from msgspec import UNSET, Struct

from ninefold.engine.project.data import MOST_UNITS, Choice, Range


class Decision(Struct, frozen=True):
    """`key` is the field of a choice, `label` its heading, and `symbol` its name in a message."""

    key: str
    label: str
    symbol: str

    def of(self, choice: Choice) -> Any:
        return choice.n if self.key == "units" else getattr(choice, self.key)

    def settled(self, given: Any) -> Any:
        """The value given, or the default if it was left out."""
        raise NotImplementedError

    def fault(self, value: Any) -> str:
        """Why the value is not allowed; empty if it is."""
        raise NotImplementedError

    def nearest(self, given: Any) -> Any:
        raise NotImplementedError


class Count(Decision, frozen=True):
    """A whole number within `span`, whose top may be open. More of it takes more."""

    span: Range

    @property
    def highest(self) -> int:
        top = self.span[1]
        return MOST_UNITS if top is None or top > MOST_UNITS else top

    def settled(self, given: int | None) -> int:
        return self.span[0] if given is None else given

    def fault(self, value: int) -> str:
        if self.span[0] <= value <= self.highest:
            return ""
        return f"{self.symbol} = {value} is outside its range, {self.span[0]} to {self.highest:,}"

    def nearest(self, given: int | None) -> int:
        return max(min(self.settled(given), self.highest), self.span[0])


class Pick(Decision, frozen=True):
    """One of `values`, where None stands for never."""

    values: tuple[float | None, ...]

    def settled(self, given: Any) -> Any:
        is_left_out = given is UNSET or (given is None and self.key != "service_age")
        return self.values[0] if is_left_out else given

    def fault(self, value: float | None) -> str:
        if value in self.values:
            return ""
        allowed = " or ".join(map(_pick_text, self.values))
        return f"{self.symbol} must be {allowed}, not {_pick_text(value)}"

    def nearest(self, given: Any) -> Any:
        if (value := self.settled(given)) in self.values:
            return value
        numbers = [number for number in self.values if number is not None]
        if value is None or not numbers:
            return self.values[0]
        return min(numbers, key=lambda number: abs(number - value))


class Tuning(Decision, frozen=True):
    """Any p within `span`."""

    span: tuple[Decimal, Decimal]

    def settled(self, given: Decimal | None) -> Decimal:
        return self.span[0] if given is None else given

    def fault(self, value: Decimal) -> str:
        low, high = self.span
        is_within = value.is_finite() and low <= value <= high
        return "" if is_within else f"p = {value} is outside its range, {low} to {high}"

    def nearest(self, given: Decimal | None) -> Decimal:
        if given is None or not given.is_finite():
            return self.span[0]
        return min(max(given, self.span[0]), self.span[1])


def _pick_text(value: float | None) -> str:
    return "never" if value is None else f"{value:.12g}"


def units(span: Range) -> Count:
    return Count("units", "Units", "n", span)


def copies(span: Range) -> Count:
    return Count("copies", "Copies", "the number of copies, n", span)


def running(lowest: int, highest: int) -> Count:
    return Count("active", "Running", "the number running, a", (lowest, highest))


def strategy(counts: tuple[int, ...]) -> Pick:
    return Pick("active", "Running", "the number running", counts)


def crews(span: Range) -> Count:
    return Count("crews", "Crews", "r", span)


def spares(span: Range) -> Count:
    return Count("spares", "Spare parts", "the stock, s", span)


def service_age(ages: tuple[float | None, ...]) -> Pick:
    return Pick("service_age", "Service age", "the service age", ages)


def proof_test_interval(intervals: tuple[float, ...]) -> Pick:
    return Pick("test_interval", "Test interval", "the test interval", intervals)


def vote(ks: tuple[int, ...]) -> Pick:
    return Pick("k", "Needed", "k", ks)


def tuning(span: tuple[Decimal, Decimal]) -> Tuning:
    return Tuning("p", "p", "p", span)


# Why a choice may not have a key, where its block has no such decision.
NOT_DECIDED = {
    "crews": "its units have no repair crews of their own",
    "p": "applies only to a tunable component",
    "spares": "it keeps no spare parts",
    "service_age": "it has no service ages",
    "test_interval": "it has no test intervals",
    "k": "it has no values of k to choose from",
    "copies": "it holds no assembly",
    "design": "it holds no assembly",
}

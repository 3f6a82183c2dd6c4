import pytest

from ninefold.engine.project.data import Component, Exponential
from ninefold.engine.project.numbers import NumberError
from ninefold.engine.project.quantities import as_typed, parse_quantity, time_text, with_typed


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("9000", 9000),
        ("9e3", 9000),
        ("1.03 y", 9022.8),
        ("1,5 days", 36),
        ("90min", 1.5),
        ("6 weeks", 1008),
        ("111 FPMH", 1e6 / 111),
        ("250 FIT", 4e6),
        ("2 per year", 4380),
        ("2e-6/h", 5e5),
        ("4 per 10⁶ h", 2.5e5),
        ("3 failures per 1000 h", 1000 / 3),
    ],
)
def test_a_time_or_a_rate_is_read_with_its_unit(text, hours):
    assert parse_quantity(text, "h").time == pytest.approx(hours, rel=1e-14)


@pytest.mark.parametrize("text", ["", "y", "5 m", "5 parsecs", "1,250 h", "0 FIT", "1 per 0 h"])
def test_what_is_unclear_is_refused(text):
    with pytest.raises(NumberError):
        _ = parse_quantity(text, "h").time


@pytest.mark.parametrize("text", ["9000", "9000 h", "9000h"])
def test_text_that_would_be_shown_anyway_is_not_kept(text):
    assert with_typed(Component("A", Exponential(1 / 9000)), "life", text, "h").typed == {}


def test_typed_text_is_shown_only_while_it_says_what_is_stored():
    component = Component("A", Exponential(111e-6), typed={"life": "111 FPMH"})
    assert time_text(component, "life", "h") == "111 FPMH"
    edited = Component("A", Exponential(1e-3), typed=component.typed)
    assert (as_typed(edited, "life", "h"), time_text(edited, "life", "h")) == ("", "1,000 h")

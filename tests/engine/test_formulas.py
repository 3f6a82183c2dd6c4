import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.data import Exponential, Resource
from ninefold.engine.project.formula import FormulaError, parse
from ninefold.engine.project.intervals import least
from ninefold.engine.project.problems import ProjectError
from tests.cases import one_block

LEAVES = st.sampled_from(["n", "p", "T", "0", "0.7", "2", "3", "1.5e-1"])
FORMULAS = st.recursive(
    LEAVES,
    lambda inner: st.one_of(
        st.builds("({}{}{})".format, inner, st.sampled_from("+-*/^"), inner),
        st.builds("{}({})".format, st.sampled_from(["exp", "ln", "sqrt", "-"]), inner),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner),
    ),
    max_leaves=8,
)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2^-1", 0.5),
        ("8/4/2", 1),
        ("1-2-3", -4),
        ("max(1, n, 2)", 3),
        (" 2.5e-1*T ", 25),
    ],
)
def test_precedence(text, value):
    assert parse(text).value(3.0, 0.5, 100.0) == value


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("2n", 2),
        ("n+", 3),
        ("(n", 3),
        ("n**2", 3),
        ("log(n)", 1),
        ("min(n)", 6),
        ("1,5*n", 2),
        ("__import__('os')", 1),
        ("", 1),
        ("(" * 99, 51),
        ("1e999", 1),
        ("n+" * 600, 1001),
    ],
)
def test_an_error_points_at_the_character(text, position):
    with pytest.raises(FormulaError) as caught:
        parse(text)
    assert caught.value.position == position


@given(FORMULAS)
def test_a_formula_means_what_it_does_in_python(text):
    names = {"n": 3.0, "p": 0.6, "T": 2.0, "exp": math.exp, "ln": math.log, "sqrt": math.sqrt}
    python = "".join(part + ".0" * part.isdigit() for part in re.split(r"([\d.]+(?:e-1)?)", text))
    try:
        expected = eval(python.replace("^", "**"), names)
    except (ArithmeticError, ValueError, TypeError):
        return
    if not isinstance(expected, complex):
        assert parse(text).value(3.0, 0.6, 2.0) == pytest.approx(expected, nan_ok=True)


@given(st.text("np T0123.e+-*/^(),minaxlsqrt²×\n", max_size=14))
def test_any_text_is_a_formula_or_an_error_within_it(text):
    try:
        outcome = np.shape(parse(text).value(2.0, 0.5, 1.0)) == ()
    except FormulaError as error:
        outcome = 1 <= error.position <= len(text) + 1
    assert outcome


@given(FORMULAS, st.sampled_from([(0.0, 0.3), (0.5, 0.9), (0.7, 0.7), (0.6, 1.0)]))
def test_the_interval_bound_is_below_every_value(text, ends):
    formula = parse(text)
    values = formula.value(3.0, np.linspace(*ends, 41), 2.0) + np.zeros(41)
    bound = least(formula, np.array([3.0]), tuple(np.array([end]) for end in ends), 2.0)
    assert (values[values >= 0] >= bound).all()


@pytest.mark.parametrize(
    ("text", "cause"),
    [("3-n", "negative .* n = 4"), ("sqrt(2-n)", "undefined at n = 3"), ("2*m", "character 3")],
)
def test_a_bad_use_names_the_component(text, cause):
    project = one_block(Exponential(1), use={"cost": text}, units=(1, 5))
    with pytest.raises(ProjectError, match=f'component "U", use of cost.*{cause}'):
        solve(replace(project, resources=(Resource("cost", 9),)))

from decimal import Decimal
from itertools import combinations, product
from math import exp, inf, prod

import numpy as np
import pytest
from msgspec.structs import replace
from scipy import linalg

from ninefold.engine.analysis.curves import reliability_curves, unavailability_curves
from ninefold.engine.analysis.cut_sets import leading_cut_sets
from ninefold.engine.analysis.details import block_details, system_details
from ninefold.engine.analysis.importance import importances
from ninefold.engine.analysis.runners_up import runners_up
from ninefold.engine.analysis.sensitivity import tornado
from ninefold.engine.analysis.what_if import LimitStudy, Outcome, limit_studies, robustness
from ninefold.engine.models.resource_use import Columns
from ninefold.engine.optimise.solve import solve
from ninefold.engine.optimise.subsystems import Subsystems
from ninefold.engine.project.data import Choice, Exponential, Fixed, Weibull
from ninefold.engine.report.reasons import Reasons, reason_sections
from tests import naive
from tests.cases import BRIDGE, alike, case, one_block, solved, study_of
from tests.generated import series
from tests.random_projects import random_project


def test_a_bridge_lives_49_sixtieths_of_a_unit():
    study = study_of(alike(Exponential(0.002), BRIDGE))
    assert system_details(study).figures["mttf"] == pytest.approx(49 / (60 * 0.002), rel=1e-8)
    assert block_details(study)["a"].figures["mttf"] == pytest.approx(500, rel=1e-8)
    curves = reliability_curves(study, 400)
    p = np.exp(-0.002 * np.array(curves.times))
    assert curves.system == pytest.approx(2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5)


@pytest.mark.parametrize("repair", [None, 1.0])
def test_a_zero_rate_has_no_mean_life_and_says_why(repair):
    system = system_details(study_of(one_block(Exponential(0), repair=repair)))
    assert system.figures["mttf"] is None
    assert "infinite" in system.notes["mttf"]


def test_a_repaired_pair_has_its_textbook_figures():
    rate, repair = 1e-4, 0.5
    study = study_of(one_block(Exponential(rate), Choice({"U": 2}, 2, 1), repair=repair))
    weights = np.array([1, 2 * rate / repair, 2 * (rate / repair) ** 2])
    states, block, system = (
        weights / weights.sum(),
        block_details(study)["B"],
        system_details(study),
    )
    assert block.states == pytest.approx(states, rel=1e-12)
    assert block.figures["crews_busy"] == pytest.approx(1 - states[0])
    for figures in (block.figures, system.figures):
        assert figures["mdt"] == pytest.approx(1 / repair)
        assert figures["mtbf"] == pytest.approx(1 / (states[1] * rate))
        assert figures["failures_a_year"] == pytest.approx(8760 * states[1] * rate)
        assert figures["mttf"] == pytest.approx((3 * rate + repair) / (2 * rate**2), rel=1e-7)


def test_a_common_cause_counts_in_the_first_failure_and_the_frequency():
    study = study_of(
        one_block(Exponential(0.1), Choice({"U": 2}, 2, 1), repair=1, common_cause=0.2)
    )
    mean = np.linalg.solve([[0.18, -0.16], [-1, 1.10]], [1, 1])[0]
    assert block_details(study)["B"].figures["mttf"] == pytest.approx(mean)
    assert system_details(study).figures["mttf"] == pytest.approx(mean, rel=1e-7)
    assert system_details(study).figures["mut"] == pytest.approx(1 / (0.02 + 0.08 * 0.16 / 1.16))


def test_availability_from_new():
    curves = unavailability_curves(
        study_of(alike(Exponential(0.1), series("a") + series("b"), repair=0.4))
    )
    assert curves.system == pytest.approx([(0.2 * (1 - exp(-0.5 * t))) ** 2 for t in curves.times])
    curves = unavailability_curves(
        study_of(one_block(Exponential(0.1), Choice({"U": 2}, 2, 1), repair=1))
    )
    rates = np.array([[-0.2, 0.2, 0], [1, -1.1, 0.1], [0, 1, -1]])
    assert curves.system == pytest.approx([linalg.expm(rates * t)[0, 2] for t in curves.times])


def test_an_undefined_figure_gives_its_reason():
    assert "exponential" in unavailability_curves(study_of(one_block(Weibull(2, 9), repair=1)))
    assert (
        "fixed p"
        in system_details(study_of(one_block(Fixed(Decimal("0.9")), repair=1))).notes["mtbf"]
    )
    worn = study_of(alike(Weibull(2, 9), BRIDGE, repair=9))
    assert "exponential" in system_details(worn).notes["mttf"]


def test_in_parallel_the_reduction_worth_is_infinite():
    worth = importances(study_of(alike(Fixed(Decimal("0.9")), series("a") + series("b"))))["a"]
    assert (worth.birnbaum, worth.criticality, worth.risk_achievement_worth) == pytest.approx(
        (0.1, 1, 10)
    )
    assert worth.risk_reduction_worth == inf


@pytest.mark.parametrize("seed", range(60))
def test_importance_and_cut_sets_against_all_states(seed):
    project = random_project(seed, most_blocks=7, most_designs=inf)
    study, states = study_of(project), naive.failed_states(project)
    names, chances = (
        list(study.design),
        {name: c.complement for name, c in study.figures.blocks.items()},
    )
    for name, worth in importances(study).items():
        failed, perfect = (
            naive.system_complement(states, (chances | {name: q}).values()) for q in (1, 0)
        )
        assert worth.birnbaum == pytest.approx(failed - perfect, abs=1e-12)
        if (whole := study.figures.system.complement) and perfect:
            assert worth.risk_reduction_worth == pytest.approx(whole / perfect)
    minimal = []
    for cut in (set(cut) for size in range(len(names) + 1) for cut in combinations(names, size)):
        if not naive.works(project, set(names) - cut) and not any(
            other <= cut for other in minimal
        ):
            minimal.append(cut)
    found = leading_cut_sets(study, 100).leading
    assert sorted(sorted(cut.blocks) for cut in found) == sorted(map(sorted, minimal))
    expected = sorted((prod(chances[name] for name in cut) for cut in minimal), reverse=True)
    assert [cut.probability for cut in found] == pytest.approx(expected)


@pytest.mark.parametrize("name", ["cooling-water", "bridge"])
def test_the_next_best_designs_against_enumeration(name):
    study = study_of(solved(case(name)))
    limits = np.array([resource.limit for resource in study.project.resources])
    columns = Columns([resource.name for resource in study.project.resources])
    options = Subsystems(study.system, columns).build(limits, 1e-18).options
    spans = [slice(*ends) for ends in zip(options.start, options.start[1:], strict=False)]
    complements = np.ix_(*[-np.expm1(-options.loss[span]) for span in spans])
    every = naive.system_complement(naive.failed_states(study.project), complements)
    for column, limit in enumerate(limits):
        every = np.where(
            sum(np.ix_(*[options.use[span, column] for span in spans])) <= limit, every, inf
        )
    found = runners_up(study)
    expected = np.sort(every.ravel())[1 : 1 + len(found.designs)]
    assert len(found.designs) == 4 or not found.is_complete
    assert [figures.system.complement for figures in found.designs] == pytest.approx(
        expected, rel=1e-6
    )


def test_only_the_limit_in_the_way_binds():
    project = solved(case("repairable-3"))
    studies = {
        each.resource.name: each for each in limit_studies(study_of(project), lambda _: None)
    }
    assert {name: each.binds for name, each in studies.items()} == {
        "cost": False,
        "weight": False,
        "volume": True,
    }
    more = replace(
        project, resources=(*project.resources[:2], replace(project.resources[2], limit=44))
    )
    assert studies["volume"].with_more.figures.design == solve(more).figures.design


@pytest.mark.parametrize(("is_proven", "words"), [(True, "none fits"), (False, "none found")])
def test_it_takes_a_proof_to_say_that_no_design_fits(is_proven, words):
    study, nothing = study_of(case("repairable-3")), Outcome(None, is_proven)
    limit = LimitStudy(study.project.resources[0], {}, nothing, nothing, False)
    table = reason_sections(study, Reasons([limit], "not asked", 2, [], []))[0].parts[-1]
    assert words in table.rows[0]


def test_the_tornado_moves_one_input_at_a_time():
    swings = tornado(study_of(one_block(Exponential(0.01), repair=1)), 2)
    assert {swing.input for swing in swings} == {"U: failure rate", "U: repair time"}
    for swing, (side, odds) in product(swings, [("lower", 0.005), ("higher", 0.02)]):
        assert getattr(swing, side).complement == pytest.approx(odds / (1 + odds))


def test_a_design_stays_best_only_while_the_rates_are_near():
    study = study_of(solved(case("repairable-3")))
    assert [each.stays_best for each in robustness(study, 1.001)] == [True, True]
    assert not any(each.stays_best for each in robustness(study, 30))

"""Against chains that are written out by hand, and solved by dense linear algebra."""

from itertools import compress, product

import numpy as np
import pytest
from msgspec.structs import replace
from scipy.linalg import expm

import ninefold as nf
from ninefold.engine.analysis.first_failure import availability_from_new, first_failure
from ninefold.engine.project.data import Assembly, Block, Component, CrewPool, Exponential, Project
from ninefold.engine.structure import joint_chain
from tests.cases import BRIDGE, DATA, alike, case, solved, study_of
from tests.generated import series

SIDE_BY_SIDE = (*series("a"), *series("b"))


def plant(rates, links, crews=None):
    """A unit at each node, with its rates of failure and of repair."""
    return Project(
        measure="availability",
        components=tuple(Component(x, Exponential(up), down) for x, (up, down) in rates.items()),
        blocks=tuple(Block(x, (x,), units=(1, 1), pool=crews and "P") for x in rates),
        crew_pools=(CrewPool("P", (crews, crews)),) if crews else (),
        links=tuple(links),
    )


def works(links, failed):
    reached = {"in"}
    for _ in links:
        reached |= {b for a, b in links if a in reached and b not in failed}
    return "out" in reached


def by_hand(rates, links, crews, time):
    states = list(product((0, 1), repeat=len(rates)))
    moves = np.zeros((len(states), len(states)))
    for row, state in enumerate(states):
        share = min(1, (crews or len(rates)) / max(sum(state), 1))
        for unit, (failure, repair) in enumerate(rates.values()):
            other = (*state[:unit], 1 - state[unit], *state[unit + 1 :])
            moves[row, states.index(other)] = repair * share if state[unit] else failure
    moves -= np.diag(moves.sum(axis=1))
    up = np.array([works(links, {*compress(rates, each)}) for each in states])
    lasting, steady = moves[np.ix_(up, up)], expm(moves * 1e4)[0]
    return {
        "mttf": np.linalg.solve(-lasting, np.ones(up.sum()))[0],
        "reliability_at": expm(lasting * time)[0].sum(),
        "availability_at": expm(moves * time)[0, up].sum(),
        "mtbf": 1 / (steady[up] @ moves[np.ix_(up, ~up)].sum(axis=1)),
    }


@pytest.mark.parametrize("crews", [None, 1, 2])
@pytest.mark.parametrize(
    "links",
    [
        BRIDGE,
        [*series("abc"), *series("de")],
        [*series("abe"), ("a", "c"), ("c", "e")],
        series("abc"),
    ],
)
def test_any_diagram_with_own_or_shared_crews(links, crews):
    random = np.random.default_rng(len(links))
    names = sorted({name for link in links for name in link} - {"in", "out"})
    rates = {name: (random.uniform(0.005, 0.05), random.uniform(0.1, 2)) for name in names}
    found = nf.evaluate(plant(rates, dict.fromkeys(links), crews), at=7.5).to_dict()
    for key, known in by_hand(rates, links, crews, 7.5).items():
        assert found[key] == pytest.approx(known, rel=1e-7), key


@pytest.mark.parametrize("name", ["repairable-4", "fleet", "plant-14-1"])
def test_blocks_that_follow_their_own_chain_agree_with_the_joint_chain(monkeypatch, name):
    def figures():
        study = study_of(project)
        return first_failure(study).mean(), availability_from_new(study, 30.0).complement

    project = solved(case(name))
    study = study_of(project)
    parts = joint_chain.independent_parts(study.system, study.candidate)
    assert any(isinstance(part, joint_chain.BirthDeathPart) for part in parts)
    quick = figures()
    monkeypatch.setattr(joint_chain, "_birth_death_part", lambda *_: None)
    assert quick == pytest.approx(figures(), rel=1e-9, abs=0)


def test_mains_beside_a_generator():
    rates = {"a": (1 / 2000, 1 / 4), "b": (1 / 500, 1 / 20)}
    assert nf.evaluate(plant(rates, SIDE_BY_SIDE)).mttf == pytest.approx(43_819.008, abs=5e-4)


def test_the_known_case():
    project = nf.load(DATA / "plants/first-failure.rbd")
    assert nf.evaluate(project).mttf == pytest.approx(74.77593251614604, rel=1e-8)


@pytest.mark.parametrize("rate", [1e-3, 1e-9, 1e-40])
def test_a_pair_keeps_its_digits_at_any_number_of_nines(rate):
    found = nf.evaluate(alike(Exponential(rate), SIDE_BY_SIDE, repair=1))
    assert found.mttf == pytest.approx((3 * rate + 1) / (2 * rate**2), rel=1e-9)


@pytest.mark.parametrize("crews", [None, 1])
def test_copies_of_an_assembly_are_separate_hardware(crews):
    rates = {"a": (0.01, 0.5), "b": (0.03, 0.2)}
    one = plant(rates, series("ab"), crews)
    trains = replace(
        one,
        assemblies=(Assembly("Train", one.blocks, links=one.links),),
        blocks=(Block("T", assembly="Train", units=(2, 2)),),
        links=tuple(series("T")),
    )
    drawn = rates | {"c": rates["a"], "d": rates["b"]}
    found = nf.evaluate(trains, at=3).to_dict()
    for key, known in by_hand(drawn, [*series("ab"), *series("cd")], crews, 3).items():
        assert found[key] == pytest.approx(known, rel=1e-6), key


def test_a_switch_over_that_takes_time_is_a_failure():
    project = plant({"a": (0.01, 0.5)}, series("a"))
    block = Block("a", ("a",), units=(2, 2), strategies=("standby",), switch=nf.Switch(time=0.1))
    assert nf.evaluate(replace(project, blocks=(block,))).mttf == pytest.approx(100)


def test_a_chain_past_the_limit_is_simulated_only_on_request():
    links = [link for row in ("abcdefghij", "klmnopqrst") for link in series(row)]
    project = alike(Exponential(0.01), links, repair=1)
    assert "limit of 300,000 states" in nf.evaluate(project).notes["mttf"]
    found, train = nf.evaluate(project, at=50), {"a": (0.1, 1), "b": (0.1, 1)}
    assert found.notes["mttf"].startswith("simulated")
    assert found.intervals["mttf"][0] < found.mttf < found.intervals["mttf"][1]
    # A train with several units down is rare, so it is much like one unit.
    assert found.mttf == pytest.approx(by_hand(train, SIDE_BY_SIDE, None, 1)["mttf"], rel=0.05)


def test_a_design_with_no_exact_model_is_simulated_and_marked():
    project = nf.load(DATA / "plants/warm-weibull.rbd")
    found = nf.evaluate(project, why=True, cut_sets=3, curves=True)
    assert found.status == "simulated"
    assert found.interval[0] < 1 - 0.294331 < found.interval[1] < found.interval[0] + 0.005
    assert "simulated" in found.warnings[0]
    assert nf.simulate(project, time_limit=0.1).exact is None
    with pytest.raises(nf.ProjectError, match="no exact model"):
        nf.solve(project)

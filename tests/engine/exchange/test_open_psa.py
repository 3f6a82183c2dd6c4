from decimal import Decimal
from itertools import pairwise
from math import exp

import pytest
from msgspec.structs import replace

from ninefold.engine.analysis.evaluate import evaluate
from ninefold.engine.exchange.open_psa import drawing
from ninefold.engine.exchange.open_psa.importing import import_tree
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.data import Exponential, Fixed, Resource, Weibull
from ninefold.engine.project.file import dumps, loads
from ninefold.engine.project.problems import ProjectError
from tests.fault_trees import enumerated, formula, model, number, random_tree

ABC = {"a": 0.1, "b": 0.2, "c": 0.3}
PAIR = model({"top": ("and", "a", "b")}, ABC)
MISSION = "<system-mission-time/>"


@pytest.fixture
def read(tmp_path):
    def imported(content, **options):
        path = tmp_path / "tree.xml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return import_tree(path, **options)

    return imported


def probability(project):
    return evaluate(project, with_mean_times=False).figures.system.complement


def law(tag, *arguments):
    return f"<{tag}>{''.join(map(number, arguments))}</{tag}>"


def parameter(name, value, more=""):
    return f'<define-parameter name="{name}" {more}>{number(value)}</define-parameter>'


def house(name, value):
    return f'<define-house-event name="{name}"><constant value="{value}"/></define-house-event>'


def with_a(value, more=""):
    return model({"top": ("or", "a", "b")}, {"a": value, "b": 0}, more)


@pytest.mark.parametrize("most_when_repeated", [0, 60])
def test_random_trees_evaluate_as_by_enumeration(read, monkeypatch, most_when_repeated):
    monkeypatch.setattr(drawing, "_MOST_WHEN_REPEATED", most_when_repeated)
    for seed in range(120):
        gates, events = random_tree(seed, most_events=8)
        project = loads(dumps(read(model(gates, events))[0]))
        assert probability(project) == pytest.approx(enumerated(gates, events), rel=1e-12), seed
        assert not evaluate(project).warnings, seed


def test_gates_are_drawn_as_an_engineer_would(read):
    gates = {"pumps": ("and", "a", "b"), "vote": (2, "a", "c", "d"), "top": ("or", "pumps", "vote")}
    project, remarks = read(model(gates, ABC | {"d": 0.1}))
    assert [(b.name, b.same_as) for b in project.blocks if b.same_as] == [("a (2)", "a")]
    assert [(j.name, j.k) for j in project.junctions if j.k > 1] == [("vote", 2)]
    assert {("in", "a"), ("in", "b"), ("c", "vote"), ("vote", "out")} < set(project.links)
    assert (project.name, project.measure) == ("top", "availability")
    assert "read as unavailabilities" in remarks[0]


def chain(depth):
    names = [f"g{level}" for level in range(depth)]
    gates = {
        gate: ("and" if level % 2 else "or", f"e{level}", below)
        for level, (gate, below) in enumerate(pairwise([*names, "last"]))
    }
    return model(gates, {f"e{level}": 0.5 for level in range(depth)} | {"last": 0.5})


def test_a_deep_tree_is_nested_only_so_far(read):
    project, _ = read(chain(1500))
    assert len(project.assemblies) == 8
    assert probability(project) == pytest.approx(2 / 3)


def test_a_gate_that_shares_nothing_is_an_assembly_whose_events_can_be_doubled(read):
    gates = {"top": ("and", "mains", "standby"), "standby": ("or", "a", "b", "c", "d")}
    project, _ = read(model(gates, ABC | {"d": 0.1, "mains": 0.01}))
    (standby,) = project.assemblies
    assert [block.name for block in project.blocks] == ["mains", "standby"]
    assert [block.name for block in standby.blocks] == ["a", "b", "c", "d"]

    blocks = tuple(replace(block, units=(1, 2)) for block in standby.blocks)
    project = replace(
        project,
        resources=(Resource("cost", 6),),
        components=tuple(replace(c, use={"cost": 1}) for c in project.components),
        assemblies=(replace(standby, blocks=blocks),),
    )
    standby_works = 0.9 * 0.8 * (1 - 0.3**2) * 0.9
    assert solve(project).figures.system.complement == pytest.approx(0.01 * (1 - standby_works))


def test_an_event_can_be_given_a_cost_and_redundancy(read):
    project, _ = read(model({"top": ("or", "a", "b")}, ABC))
    project = replace(
        project,
        resources=(Resource("cost", 3),),
        components=tuple(replace(c, use={"cost": 1}) for c in project.components),
        blocks=tuple(replace(block, units=(1, 3)) for block in project.blocks),
    )
    assert solve(project).figures.system.value == pytest.approx(0.9 * (1 - 0.2**2))


def test_house_events_switch_branches(read):
    gates = {"top": ("or", formula("and", "on", "a"), formula("and", formula("not", "on"), "b"))}
    for value, left in (("true", "a"), ("false", "b")):
        project, _ = read(model(gates, ABC, house("on", value)))
        assert [component.name for component in project.components] == [left]
        assert probability(project) == pytest.approx(ABC[left])


@pytest.mark.parametrize(
    ("value", "life", "time", "remark"),
    [
        (1e-40, Fixed(Decimal("0." + "9" * 40)), None, None),
        (law("mul", '<parameter name="x"/>', 250), Fixed(Decimal("0.75")), None, None),
        (law("exponential", '<parameter name="x"/>', MISSION), Exponential(1e-3), 8760, "8,760"),
        (law("exponential", 1e-3, 24), Exponential(1e-3), 24, None),
        (law("Weibull", 900, 2, 0, 24), Weibull(2, 900), 24, None),
        (law("uniform-deviate", 0.25, 0.75), Fixed(Decimal("0.5")), None, "its mean"),
        ("", None, None, 'no probability for "a"'),
    ],
)
def test_expressions_become_lives(read, value, life, time, remark):
    project, remarks = read(with_a(value, parameter("x", 1e-3)))
    assert (project.components[0].life, project.mission_time) == (life, time)
    others = [each for each in remarks if "unavailabilities" not in each]
    assert [remark in each for each in others] == ([True] if remark else [])


def test_each_event_is_read_at_its_own_time(read):
    events = {
        "a": law("exponential", 1e-3, MISSION),
        "b": law("exponential", 1e-3, 24),
        "c": law("GLM", 0.1, 1e-3, 0.01, MISSION),
    }
    project, remarks = read(model({"top": ("or", *events)}, events), mission_time=100)
    repaired = (1e-3 - (1e-3 - 0.1 * 0.011) * exp(-1.1)) / 0.011
    assert probability(project) == pytest.approx(1 - exp(-0.124) * (1 - repaired))
    assert remarks[0].endswith('mission time: "b", "c"')


def test_private_names_are_looked_up_in_their_own_scope_first(read):
    own = f'<define-basic-event name="a">{number(0.5)}</define-basic-event>'
    gate = f'<define-gate name="g">{formula("and", "a", "b")}</define-gate>'
    more = f'<define-component name="C" role="private">{own}{gate}</define-component>'
    project, _ = read(model({"top": ("or", "a", "Tree.C.g")}, ABC, more))
    assert [c.name for c in project.components] == ["a", "Tree.C.a", "b"]
    assert probability(project) == pytest.approx(1 - 0.9 * 0.9)


def test_top_picks_a_gate_and_ignores_what_is_not_under_it(read):
    text = model({"one": ("and", "in", "b"), "two": ("xor", "b", "nothing")}, ABC | {"in": 0.5})
    text = text.replace("</opsa-mef>", '<define-event-tree name="Leak"/></opsa-mef>')
    project, remarks = read(text, top="one")
    assert probability(project) == pytest.approx(0.1)
    assert remarks[:1] == ['the event tree "Leak" is left out']


LABELLED = PAIR.replace('"a"><f', '"a"><label>Kühler\n &amp; Lüfter</label><f')
DECLARED = '<?xml version="1.0" encoding="{}"?>\n' + LABELLED


@pytest.mark.parametrize(
    "content",
    [
        LABELLED.replace("\n", "\r\n").encode("utf-8-sig"),
        DECLARED.format("UTF-8").encode("utf-16"),
        DECLARED.format("UTF-16").encode(),
        DECLARED.format("ISO-8859-1").encode("latin-1"),
        "\n " + DECLARED.format("UTF-8"),
        '<!DOCTYPE opsa-mef SYSTEM "no-such.dtd">' + LABELLED.replace("0.1", " 1.E-1 "),
    ],
)
def test_files_as_they_are_saved(read, content):
    project, _ = read(content)
    assert project == read(LABELLED)[0]
    assert project.blocks[0].notes == "Kühler & Lüfter"


def with_top(*top, more=""):
    return model({"top": top}, ABC, more)


REFUSALS = {
    'gate "top", line 2: uses "xor"': with_top("xor", "a", "b"),
    'gate "g", line 2: uses "not"': model({"g": ("not", "a"), "top": ("or", "g", "b")}, ABC),
    'event tree "Leak"': with_top("or", "a", more='<define-event-tree name="Leak"/>'),
    'common-cause group "Pumps"': with_top("or", "a", more='<define-CCF-group name="Pumps"/>'),
    'choose one with --top: "x", "y"': model({"x": ("or", "a"), "y": ("or", "b")}, ABC),
    "depends on itself: x → y → x": model({"x": ("or", "a", "y"), "y": ("or", "x")}, ABC),
    'parameter "x".*itself': with_a(x := '<parameter name="x"/>', parameter("x", x)),
    'there is no event "aa"': with_top("or", "aa"),
    'uses "a" as a gate': with_top("or", '<gate name="a"/>'),
    "already defined on line 2": model({"a": ("or", "b")}, ABC),
    "it must be 1 to 2": with_top(3, "a", "b"),
    "lists an input twice": with_top(2, "a", "a", "b"),
    "has no inputs": with_top("or"),
    "always occurs": with_top("or", "a", "on", more=house("on", "true")),
    'basic event "a", line 3: its probability must be from 0 to 1': with_a(1.5),
    'cannot use the basic event "b"': with_a('<basic-event name="b"/>'),
    "decimal point": with_a('<float value="0,1"/>'),
    '"nan" is not a number': with_a(float("nan")),
    "<exponential> is not defined for -1": with_a(law("exponential", -1, 1)),
    "<exponential> cannot take 1": with_a(law("exponential", 1)),
    "<periodic-test> cannot be imported": with_a(law("periodic-test", 1, 1, 1, 1)),
    'the unit "fit"': with_a(x, parameter("x", 0.1, 'unit="fit"')),
    'declares the entity "x"': '<!DOCTYPE a [<!ENTITY x "0.1">]>' + PAIR.replace("0.1", "&x;"),
    'declares the entity "y"': '<!DOCTYPE a [<!ENTITY y SYSTEM "tree.xml">]>' + PAIR,
    'uses the entity "x"': '<!DOCTYPE a SYSTEM "a.dtd">' + PAIR.replace("0.1", "0.&x;1"),
    "other files are never read": with_top("or", "a", more='<xi:include href="tree.xml"/>'),
    "limit of 100": with_top("or", "<or>" * 200 + "</or>" * 200),
    "limit of 5,000 levels": chain(5001),
    "line 3: is not well-formed": PAIR[: PAIR.index("<float")],
    "not an Open-PSA model": "<Workbook/>",
    "has no gates": "<opsa-mef/>",
    "is empty": "\n",
    "save it as UTF-8": LABELLED.encode("latin-1"),
}


@pytest.mark.parametrize("words", REFUSALS)
def test_refusals_name_the_place_and_the_cause(read, words):
    with pytest.raises(ProjectError, match=words):
        read(REFUSALS[words])

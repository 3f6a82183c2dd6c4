from itertools import product
from random import Random

import pytest
from msgspec.structs import replace

from ninefold.engine.editing.grouping import grouped, ungrouped
from ninefold.engine.editing.items import added, changed
from ninefold.engine.editing.layout import is_crowded, placed
from ninefold.engine.editing.sheets import assembly_named
from ninefold.engine.project.data import Block, Choice, Exponential, Junction
from ninefold.engine.project.file import dumps, load, loads
from ninefold.engine.project.problems import ProjectError
from tests import naive
from tests.cases import BRIDGE, DATA, alike, case
from tests.random_projects import random_project


def passes(project, diagram, is_up):
    """`is_up` gets a block's name, and the number of the copy that it is in."""

    def works(block):
        if block.assembly is None:
            return is_up(block.name, 0)
        inner = assembly_named(project, block.assembly)
        copies = range(block.unit_range[0])
        return block.k <= sum(passes(project, inner, lambda n, _, c=c: is_up(n, c)) for c in copies)

    return naive.works(diagram, {b.name for b in diagram.physical_blocks if works(b)})


def truth_table(project, names):
    states = (dict(zip(names, state, strict=True)) for state in product((0, 1), repeat=len(names)))
    return [passes(project, project, lambda name, _, up=up: up[name]) for up in states]


def test_any_selection_is_refused_or_keeps_the_logic_and_so_does_ungrouping():
    taken = 0
    for seed in range(60):
        project, random = placed(random_project(seed, most_blocks=5)), Random(seed)
        names = [block.name for block in project.physical_blocks]
        nodes, before = [node.name for node in project.nodes], truth_table(project, names)
        for _ in range(5):
            try:
                after, name = grouped(
                    project, (), random.sample(nodes, random.randint(1, len(nodes)))
                )
            except ProjectError:
                continue
            taken += 1
            assert truth_table(loads(dumps(after)), names) == before, seed
            back, _ = ungrouped(after, (), name)
            assert (truth_table(back, names), back.assemblies) == (before, ()), seed
    assert taken > 100


def test_a_row_is_grouped_with_its_choices_and_comes_back_as_it_was():
    design = {"Pumps": Choice({"Pumps A": 4}), "Controllers": Choice({"Controllers": 2})}
    project = placed(replace(case("cooling-water"), design=design))
    after, name = grouped(project, (), ["Strainers", "Pumps"])
    assert after.design[name] == Choice(copies=1, design={"Pumps": design["Pumps"]})
    back, names = ungrouped(after, (), name)
    assert names == ["Strainers", "Pumps"]
    assert (back.blocks, set(back.links), back.design) == (
        project.blocks,
        set(project.links),
        design,
    )


def test_copies_are_ungrouped_into_trains_before_a_vote():
    trains = placed(load(DATA / "plants/trains.rbd"))
    trains = changed(trains, trains.blocks[1], units=(3, 3))
    flat, names = ungrouped(trains, (), "Trains")
    assert (len(names), [junction.k for junction in flat.junctions]) == (6, [2])
    assert not is_crowded(flat)
    for state in product((0, 1), repeat=6):
        up = dict(zip(names, state, strict=True)) | {"Intake": 1}
        assert passes(flat, flat, lambda name, _, up=up: up[name]) == passes(
            trains, trains, lambda name, copy, up=up: up[name + ("", " 2", " 3")[copy]]
        )


def test_what_would_change_the_logic_is_refused_by_name():
    bridge = alike(Exponential(1.0), BRIDGE)
    with pytest.raises(ProjectError, match='one way in, and that would let "a" feed "d"'):
        grouped(bridge, (), ["b", "d"])
    with pytest.raises(ProjectError, match='"m" is a mirror of "e"'):
        grouped(added(bridge, Block("m", same_as="e")), (), ["e"])
    with pytest.raises(ProjectError, match='"Generators" backs up "Utility"'):
        grouped(load(DATA / "plants/generators.rbd"), (), ["Utility"])
    links = [("in", name) for name in "abc"]
    vote = added(alike(Exponential(1.0), links), Junction("V", 2))
    vote = replace(vote, links=(*links, *((name, "V") for name in "abc"), ("V", "out")))
    with pytest.raises(ProjectError, match='"V" counts its inputs'):
        grouped(vote, (), ["a", "b"])

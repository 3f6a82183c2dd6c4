from random import Random

import numpy as np
import pytest

from ninefold.engine.core.control import Control, Stopped
from ninefold.engine.project.data import Assembly, Block, Junction
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.structure import compiler, logic_compiler
from ninefold.engine.structure.compiler import by_frontier, by_logic, compile_diagram
from ninefold.engine.structure.reduction import graph_of
from tests import generated, naive
from tests.random_projects import random_links


def random_diagram(seed, physical, mirrors, votes):
    random = Random(seed)
    blocks = [Block(f"b{i}") for i in range(physical)]
    blocks += [Block(f"m{i}", same_as=f"b{random.randrange(physical)}") for i in range(mirrors)]
    junctions = [Junction(f"j{i}", random.randint(1, 3)) for i in range(votes)]
    links = random_links(random, [block.name for block in blocks], junctions)
    return Assembly("", tuple(blocks), tuple(junctions), links)


def complement(bdd):
    return -np.expm1(-bdd.loss(-np.log1p(-np.linspace(0.05, 0.4, bdd.blocks))))


@pytest.mark.parametrize("work_as_drawn", [2_000, -(10**6)])
def test_both_methods_agree_with_enumeration(monkeypatch, work_as_drawn):
    monkeypatch.setattr(logic_compiler, "_WORK_AS_DRAWN", work_as_drawn)
    without_loops = 0
    for seed in range(200):
        diagram = random_diagram(seed, 2 + seed % 5, seed % 7, seed % 4)
        chances = np.linspace(0.05, 0.4, 2 + seed % 5)
        expected = pytest.approx(naive.system_complement(naive.failed_states(diagram), chances))
        assert complement(by_frontier(graph_of(diagram), Control())) == expected, seed
        if bdd := by_logic(graph_of(diagram), Control()):
            assert complement(bdd) == expected, seed
            without_loops += 1
    assert without_loops > 100


@pytest.mark.parametrize(
    "links",
    [
        generated.series("abc"),
        generated.series("cab"),
        [*generated.series("a"), ("b", "c"), ("c", "b")],
        [*generated.series("ab"), ("a", "c")],
        [*generated.series("ab"), ("c", "b")],
    ],
)
def test_only_blocks_that_are_all_in_one_chain_are_taken_to_be_in_series(links):
    diagram = Assembly("", tuple(map(Block, "abc")), (), tuple(links))
    expected = complement(by_frontier(graph_of(diagram), Control()))
    assert complement(compile_diagram(diagram, Control())) == pytest.approx(expected, rel=1e-12)


def test_both_methods_agree_on_a_grid_that_fills_the_store_many_times():
    grid = generated.grid(11)
    expected = complement(by_frontier(graph_of(grid), Control()))
    assert complement(by_logic(graph_of(grid), Control())) == pytest.approx(expected, rel=1e-12)


def test_each_method_is_the_second_chance_of_the_other(monkeypatch):
    grid = generated.grid(9)
    expected = complement(compile_diagram(grid, Control()))
    monkeypatch.setattr(compiler, "MOST_STATES", 100)
    assert complement(compile_diagram(grid, Control())) == pytest.approx(expected)
    monkeypatch.setattr(logic_compiler, "MOST_WORK", 100)
    with pytest.raises(ProjectError, match="limit of"):
        compile_diagram(grid, Control())


def test_the_store_of_nodes_has_a_limit(monkeypatch):
    monkeypatch.setattr(logic_compiler, "MOST_NODES", 4096)
    with pytest.raises(compiler.TooLarge, match="4,096 nodes"):
        by_logic(graph_of(generated.grid(13)), Control())


def test_building_can_be_stopped(monkeypatch):
    control, run = Control(), logic_compiler.run_program

    def stopped_first(*arguments):
        control.stop()
        nodes, root = run(*arguments)
        assert root == logic_compiler.UNFINISHED
        return nodes, root

    monkeypatch.setattr(logic_compiler, "run_program", stopped_first)
    with pytest.raises(Stopped):
        by_logic(graph_of(generated.grid(3)), control)


def test_parts_in_series_stay_apart_for_the_solvers():
    stages = [(f"a{i}", f"b{i}", f"c{i}") for i in range(20)]
    links = [("v19", "out")]
    for index, names in enumerate(stages):
        links += [(f"v{index - 1}" if index else "in", name) for name in names]
        links += [(name, f"v{index}") for name in names]
    blocks = tuple(Block(name) for names in stages for name in names)
    votes = tuple(Junction(f"v{index}", 2) for index in range(20))
    bdd = compile_diagram(Assembly("", blocks, votes, tuple(links)), Control())
    assert len(bdd.factors()) == 20

"""Seeded small projects with loops, votes, mirrors, ties, and limits from impossible to slack."""

from decimal import Decimal
from math import prod
from random import Random

from msgspec.structs import replace

from ninefold.engine.models.checks import problems
from ninefold.engine.project.data import (
    Block,
    Component,
    Exponential,
    Fixed,
    Goal,
    Junction,
    Project,
    Resource,
    Switch,
)
from tests import naive


def random_links(random, names, junctions):
    style = random.choice(["series", "forward", "forward", "loops", "loops"])
    nodes = names + [junction.name for junction in junctions]
    random.shuffle(nodes)
    if style == "series":
        return tuple(zip(["in", *nodes], [*nodes, "out"], strict=True))
    links = set()
    for index, node in enumerate(nodes):
        before, after = ["in", *nodes[:index]][-4:], [*nodes[index + 1 :], "out"][:4]
        wanted = next((junction.k + 1 for junction in junctions if junction.name == node), 1)
        links |= {(source, node) for source in random.sample(before, min(wanted, len(before)))}
        if random.random() < 0.95:
            links.add((node, random.choice(after)))
    for _ in range(random.randint(1, len(nodes)) if style == "loops" else 0):
        source, target = random.choice(sorted(links))
        links.add((target, source) if random.random() < 0.6 else tuple(random.choices(nodes, k=2)))
    links = sorted(link for link in links if link[0] != "out" and link[1] != "in")
    random.shuffle(links)
    return tuple(links)


def random_block(random, name, resources):
    def use():
        amounts = random.choice([[1, 2, 3], [0, 0.1, 0.2, 0.7], [1.37, 2.9, 4.51, 8.03]])
        return {resource: random.choice(amounts) for resource in resources}

    k = random.choice([1, 1, 2])
    lowest = k + (random.random() < 0.15)
    names = tuple(name + kind for kind in "abc"[: random.randint(1, 3)])
    block = Block(name, names, k, (lowest, lowest + random.randint(0, 3)))
    if random.random() < 0.4:
        chances = ["0.5", "0.7", "0.9", "0.9", "0.83", "0.99", "0.99999"] * 4 + ["0", "1", "0.02"]
        parts = [Component(n, Fixed(Decimal(random.choice(chances))), use=use()) for n in names]
        return replace(block, mix_types=random.random() < 0.6), parts
    rates = [1e-7, 0.001, 0.01, 0.01, 0.07, 0.3, 1.4] * 4 + [0.0]
    parts = [Component(n, Exponential(random.choice(rates)), 0.5, use()) for n in names]
    block = replace(
        block,
        crews=random.choice([(1, None), (1, None), (1, 1), (2, 3)]),
        crew_use=random.choice([{}, use(), dict.fromkeys(resources[:1], 0.5)]),
        strategies=random.choice([("active",), ("active",), ("standby",), ("active", "standby")]),
        switch=random.choice([None, None, Switch(use=use())]),
        dormant=random.choice([0.0, 0.3]),
        fail_while_down=random.random() < 0.3,
    )
    return block, parts


def random_project(seed, most_blocks=6, most_designs=200_000):
    random = Random(seed)
    while True:
        project = _attempt(random, most_blocks)
        if any(problem.is_error for problem in problems(project)):
            continue
        sizes = [len(list(naive.choices(project, block))) for block in project.physical_blocks]
        if prod(sizes) <= most_designs:
            return _with_goal(random, project)


def _attempt(random, most_blocks):
    resources = ["cost", "weight", "volume"][: random.choice([0, 1, 1, 2, 2, 3, 3])]
    blocks, components = [], []
    for index in range(random.randint(1, most_blocks)):
        block, parts = random_block(random, f"B{index}", resources)
        blocks.append(block)
        components += parts
    for index in range(random.choice([0, 0, 1, 2, 3])):
        blocks.append(Block(f"M{index}", same_as=random.choice(blocks).name))
    junctions = [
        Junction(f"J{i}", random.choice([1, 2, 2, 3])) for i in range(random.randint(0, 3))
    ]
    return Project(
        measure="availability",
        resources=tuple(Resource(name) for name in resources),
        components=tuple(components),
        blocks=tuple(blocks),
        junctions=tuple(junctions),
        links=random_links(random, [block.name for block in blocks], junctions),
    )


def _with_goal(random, project):
    """Limits and targets are set by a random design, so that they are often met exactly."""
    blocks = project.physical_blocks
    design = [random.choice(list(naive.choices(project, block))) for block in blocks]
    resources = []
    for resource in project.resources:
        pairs = zip(blocks, design, strict=True)
        use = sum(naive.block_use(project, block, choice, resource.name) for block, choice in pairs)
        factor = random.choice([None, 0.5, 0.8, 0.9, 1, 1, 1, 1.1, 3])
        resources.append(Resource(resource.name, factor and round(use * factor, 2)))
    goal = Goal(maximize=random.choice(["system", "system", "weakest_block"]))
    if resources and random.random() < 0.35:
        complement = naive.objective(project, dict(enumerate(design)))
        wanted = min(Decimal(f"{complement * random.choice([0.01, 0.5, 1, 1]):.12g}"), 1)
        goal = Goal(minimize=random.choice(resources).name, target=1 - wanted)
    return replace(project, resources=tuple(resources), goal=goal)

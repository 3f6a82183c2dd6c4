"""Slow, plain twins of the engine: exact fractions, every state, every design."""

from fractions import Fraction
from itertools import combinations_with_replacement, product
from math import prod

import numpy as np

from ninefold.engine.project.data import Choice, Fixed


def chain_complement(rate, repair, k, n, active, crews, dormant=0, fail_while_down=False):
    rate, repair, dormant = Fraction(rate), Fraction(repair), Fraction(dormant)
    weights = [Fraction(1)]
    for failed in range(n if fail_while_down else n - k + 1):
        running = min(active, n - failed)
        up = rate * (running + dormant * (n - failed - running))
        weights.append(weights[-1] * up / (min(failed + 1, crews) * repair))
    return sum(weights[n - k + 1 :]) / sum(weights)


def independent_complement(k, chances):
    working = [Fraction(1)]
    for p in map(Fraction, chances):
        working = [a * (1 - p) + b * p for a, b in zip([*working, 0], [0, *working], strict=True)]
    return sum(working[:k])


def block_complement(project, block, choice):
    parts = [project.catalogue()[name] for name, n in choice.units.items() for _ in range(n)]
    if isinstance(parts[0].life, Fixed):
        return independent_complement(block.k, [part.life.p for part in parts])
    return chain_complement(
        parts[0].life.rate,
        parts[0].repair_rate,
        block.k,
        len(parts),
        choice.active,
        choice.crews,
        block.dormant,
        block.fail_while_down,
    )


def works(project, up):
    """Whether the system works when just the physical blocks named in `up` do."""
    originals = project.originals()
    needs = {block.name: 1 for block in project.blocks if originals[block.name] in up}
    needs |= {junction.name: junction.k for junction in project.junctions} | {"out": 1}
    links, passing = set(project.links), {"in"}
    while True:
        more = {
            name
            for name, k in needs.items()
            if sum((source, name) in links for source in passing) >= k
        }
        if more <= passing:
            return "out" in passing
        passing |= more


def failed_states(project):
    names = [block.name for block in project.physical_blocks]
    return [
        state
        for state in product((False, True), repeat=len(names))
        if not works(project, {name for name, up in zip(names, state, strict=True) if up})
    ]


def system_complement(states, complements):
    return sum(
        prod(1 - q if up else q for q, up in zip(complements, state, strict=True))
        for state in states
    )


def choices(project, block):
    lowest, highest = block.unit_range
    for n in range(lowest, highest + 1):
        if block.mix_types:
            for names in combinations_with_replacement(block.components, n):
                yield Choice({name: names.count(name) for name in names}, n)
            continue
        for name, strategy in product(block.components, block.strategies):
            active = n if strategy == "active" else block.k
            if project.is_mission or isinstance(project.catalogue()[name].life, Fixed):
                yield Choice({name: n}, active)
                continue
            most = max(n if block.fail_while_down else n - block.k + 1, block.crews[0])
            for crews in range(block.crews[0], min(most, block.crews[1] or most) + 1):
                yield Choice({name: n}, active, crews)


def block_use(project, block, choice, resource):
    catalogue = project.catalogue()
    use = sum(n * catalogue[name].use.get(resource, 0) for name, n in choice.units.items())
    if block.switch and choice.active < choice.n:
        use += block.switch.use.get(resource, 0)
    return use + (choice.crews or 0) * block.crew_use.get(resource, 0)


def outcomes(project, choices_by_block):
    """The goal's objective for every combination of choices; infinite where it is not allowed."""
    blocks = project.physical_blocks

    def grids(figure):
        pairs = zip(blocks, choices_by_block, strict=True)
        return np.ix_(*[[float(figure(block, c)) for c in own] for block, own in pairs])

    complements = grids(lambda block, choice: block_complement(project, block, choice))
    nothing = 0 * sum(complements)
    use = {
        r.name: sum(grids(lambda block, choice, r=r: block_use(project, block, choice, r.name)))
        for r in project.resources
    }
    if project.goal.maximize == "weakest_block":
        objective = np.max(np.broadcast_arrays(*complements), axis=0)
    else:
        objective = nothing + system_complement(failed_states(project), complements)
    if project.goal.minimize:
        meets = objective <= float(1 - project.goal.target) * (1 + 1e-9)
        objective = np.where(meets, use[project.goal.minimize], np.inf)
    for resource in project.resources:
        if resource.limit is not None:
            objective = np.where(
                use[resource.name] <= resource.limit * (1 + 1e-9), objective, np.inf
            )
    return objective


def optimum(project):
    every = [list(choices(project, block)) for block in project.physical_blocks]
    return float(outcomes(project, every).min())


def objective(project, design):
    return float(outcomes(project, [[choice] for choice in design.values()]).min())

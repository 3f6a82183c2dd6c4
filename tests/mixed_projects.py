"""Seeded small projects that mix every feature, and all the designs of one."""

from decimal import Decimal
from itertools import product
from math import prod
from random import Random

from msgspec.structs import replace

from ninefold.engine.core.control import Control
from ninefold.engine.models.block_models import BlockModels
from ninefold.engine.models.decisions import Count
from ninefold.engine.project.data import (
    Assembly,
    Block,
    Choice,
    Component,
    CrewPool,
    Demand,
    Economics,
    Exponential,
    Fixed,
    Gamma,
    Goal,
    Junction,
    Lognormal,
    Project,
    Resource,
    Switch,
    Weibull,
)
from tests.cases import BRIDGE
from tests.generated import series

FEATURES = ("assemblies", "standby", "backups", "pools", "services", "tests", "capacity", "wear")
_SHAPES = [
    series("a"),
    series("ab"),
    series("abc"),
    [*series("a"), *series("b")],
    [*series("ab"), ("a", "c"), ("c", "out")],
    [*series("ab"), *series("c")],
    [*series("aV"), ("in", "b"), ("in", "c"), ("b", "V"), ("c", "V")],
    [*series("ab"), *series("cM")],
    BRIDGE,
]


class _Maker:
    def __init__(self, seed):
        self.random = random = Random(seed)
        self.measure = random.choice(["availability"] * 4 + ["reliability", "pfd"])
        self.features = set(random.sample(FEATURES, random.choice([1, 2, 2, 3, 4])))
        if self.measure == "pfd":
            self.features.add("tests")
        if self.measure == "reliability" and self.maybe(0.9):
            self.features -= {"pools", "tests", "services"}
        self.components, self.assemblies, self.pools = [], [], {}
        self.has_costs = self.measure != "reliability" and self.maybe(0.4)

    def maybe(self, chance, feature=None):
        return (feature is None or feature in self.features) and self.random.random() < chance

    def figure(self, low, high):
        return float(f"{low * (high / low) ** self.random.random():.2g}")

    def component(self, keys, has_capacity, may_wear):
        random, mean = self.random, self.figure(300, 5000)
        life = Exponential(1 / mean)
        if may_wear:
            life = random.choice([Weibull(2.0, mean), Gamma(2.0, mean / 2), Lognormal(6.5, 0.6)])
        elif not keys and self.maybe(0.08):
            life = Fixed(Decimal(random.choice(["0.9", "0.97"])))
        if self.has_costs:
            for key in ("yearly_cost", "repair_cost", "service_cost", "test_cost"):
                keys = keys | ({key: self.figure(0.02, 0.5)} if self.maybe(0.4) else {})
        if has_capacity:
            keys = keys | {"capacity": random.choice([30.0, 50.0, 50.0, 100.0])}
        use = {"cost": float(random.randint(1, 9)), "weight": float(random.randint(0, 4))}
        name = f"Part {len(self.components) + 1}"
        self.components.append(Component(name, life, 1 / self.figure(5, 80), use, **keys))
        return name

    def block(self, name, depth, is_few):
        random, keys, own = self.random, {}, {}
        if depth < 2 and self.maybe(0.45 - 0.3 * depth, "assemblies"):
            inner = self.diagram(depth + 1)
            self.assemblies.append(Assembly(f"Train {len(self.assemblies) + 1}", **inner))
            k = random.choice([1, 1, 2])
            units = k, k + random.randint(0, 1)
            return Block(name, assembly=self.assemblies[-1].name, k=k, units=units)
        has_capacity, is_tested = self.maybe(0.6, "capacity"), self.maybe(0.7, "tests")
        has_capacity &= not is_tested or self.maybe(0.05)
        k = 1 if has_capacity else random.choice([1, 1, 2])
        may_wear = not is_tested and self.maybe(0.5, "wear")
        if is_tested:
            own["test_intervals"] = tuple(random.sample([125.0, 250.0, 400.0], 1 + (not is_few)))
            own["staggered"] = self.maybe(0.3)
            if self.maybe(0.3):
                k, own["k_choices"] = 1, (1, 2)
            keys["diagnostic_coverage"] = random.choice([0.0, 0.6])
            keys["test_coverage"] = random.choice([1.0, 0.8])
            keys["safe_rate"] = random.choice([0.0, 1e-4])
        else:
            may_wear |= self.upkeep(own, keys, is_few)
        if self.maybe(0.2):
            own["common_cause"] = 0.05
        own["fail_while_down"] = self.maybe(0.25) and not is_tested
        count = 1 if is_few else random.choice([1, 1, 2])
        own["mix_types"] = count > 1 and not is_tested and self.maybe(0.25)
        parts = tuple(self.component(keys, has_capacity, may_wear) for _ in range(count))
        return Block(name, parts, k, (k, k + (1 if is_few else random.randint(1, 2))), **own)

    def upkeep(self, own, keys, is_few):
        """Returns whether its units should wear out."""
        random = self.random
        if self.maybe(0.7, "pools"):
            own["pool"] = name = random.choice(["Fitters", "Fitters", "Electricians"])
            yearly = self.figure(0.1, 1) * self.has_costs
            self.pools.setdefault(name, CrewPool(name, (1, 2), {"cost": 3.0}, yearly))
        else:
            own |= {"crews": (1, 1 if is_few else 2), "crew_use": {"cost": 2.0}}
        if self.maybe(0.7, "standby"):
            own["strategies"] = random.choice(
                [("standby",), ("active", "standby")] * 4 + [("mixed",)]
            )
            own["dormant"] = random.choice([0.0, 0.2])
            if self.maybe(0.4):
                keys["start_failure"] = 0.05
            if self.maybe(0.3):
                own["switch"] = Switch(time=0.5, use={"cost": 1.0})
            elif self.maybe(0.1):
                own["switch"] = Switch(random.choice(["on_demand", "continuous"]), Decimal("0.9"))
        if self.maybe(0.25, "standby"):
            own["load_exponent"] = random.choice([0.5, 1.0, 2.0])
        if self.maybe(0.25, "standby"):
            own["spares"] = 0, 1
            keys |= {"lead_time": self.figure(20, 200), "spare_use": {"cost": 1.0}}
        if self.maybe(0.6, "services"):
            own["service_ages"], keys["service_time"] = (None, 300.0), 4.0
        return "service_ages" in own and self.maybe(0.8)

    def diagram(self, depth):
        links = self.random.choice(_SHAPES[: 4 if depth else None])
        nodes = {name for link in links for name in link}
        names = sorted(nodes - {"in", "out", "V", "M"})
        blocks = [self.block(name, depth, depth or len(names) > 2) for name in names]
        if links in (_SHAPES[3], _SHAPES[4]) and self.maybe(0.9, "backups"):
            blocks[-1] = replace(blocks[-1], backs_up=blocks[-2].name)
        blocks += [Block("M", same_as="a")] * ("M" in nodes)
        junctions = (Junction("V", 2),) * ("V" in nodes)
        return {"blocks": tuple(blocks), "junctions": junctions, "links": tuple(links)}

    def project(self):
        random, diagram = self.random, self.diagram(0)
        goals = [Goal("system")] * 3 + [Goal(minimize="cost", target=Decimal("0.9"))]
        goals += [Goal(minimize_total_cost=True)] * 4 * self.has_costs
        goals += [Goal("weakest_block")] * self.maybe(0.3)
        levels = random.choice([((100.0, 1.0),), ((100.0, 1.0), (60.0, 3.0)), ((50.0, 1.0),)])
        has_demand = any(part.capacity for part in self.components)
        return Project(
            measure=self.measure,
            mission_time=1000.0 if "tests" in self.features else 200.0,
            repair_during_mission=self.measure == "reliability" and self.maybe(0.3),
            goal=random.choice(goals),
            trade_off=("system", "cost"),
            most_trips_a_year=random.choice([None, 1.0, 3.0]) if self.maybe(1, "tests") else None,
            economics=Economics("cost", 10, 0.05, self.figure(1e-3, 1)) if self.has_costs else None,
            demand=Demand(levels, random.choice(["met", "served"])) if has_demand else None,
            resources=(Resource("cost"), Resource("weight")),
            components=tuple(self.components),
            crew_pools=tuple(self.pools.values()),
            assemblies=tuple(self.assemblies),
            **diagram,
        )


def mixed_project(seed):
    """It may be one that is refused. Its limits lie between its smallest and largest designs."""
    maker = _Maker(seed)
    project = maker.project()
    catalogue, assemblies = project.catalogue(), {a.name: a for a in project.assemblies}

    def use(diagram, resource, end):
        def one(block):
            if block.assembly:
                return use(assemblies[block.assembly], resource, end)
            return catalogue[block.components[0]].use[resource] + (resource == "cost") * 2

        return sum(block.units[end] * one(block) for block in diagram.physical_blocks)

    def limit(name):
        low, high = use(project, name, 0), use(project, name, 1)
        return float(round(maker.random.uniform(low, high * 1.1))) if maker.maybe(0.75) else None

    return replace(
        project, resources=tuple(Resource(name, limit(name)) for name in ("cost", "weight"))
    )


def _values(decision):
    if isinstance(decision, Count):
        return range(decision.span[0], decision.highest + 1)
    return decision.values


def _choices(model):
    block, found = model.block, []
    for counts in product(range(block.units[1] + 1), repeat=len(block.components)):
        units = {name: n for name, n in zip(block.components, counts, strict=True) if n}
        if block.units[0] <= sum(counts) <= block.units[1] and (len(units) == 1 or block.mix_types):
            decided = model.decisions(next(iter(units)), sum(counts))[1:]
            for values in product(*map(_values, decided)):
                given = {each.key: value for each, value in zip(decided, values, strict=True)}
                found.append(Choice(units, **{"active": sum(counts)} | given))
    return found


def all_designs(project, most):
    """Each as the project with that design. None if there are more than `most`."""
    models = BlockModels(project, Control())
    options = {model.block.name: _choices(model) for model in models.models}
    for block in models.plant.assembly_blocks:
        options[block.name] = [Choice(copies=n) for n in range(block.units[0], block.units[1] + 1)]
    pools = {pool.name: range(pool.crews[0], pool.crews[1] + 1) for pool in project.crew_pools}
    if prod(map(len, [*options.values(), *pools.values()])) > most:
        return None
    return [
        replace(
            project,
            design=models.plant.nested(dict(zip(options, choices, strict=True))),
            pool_crews=dict(zip(pools, crews, strict=True)),
        )
        for choices in product(*options.values())
        for crews in product(*pools.values())
    ]

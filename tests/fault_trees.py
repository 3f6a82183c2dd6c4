"""Fault trees for the tests: written briefly, made at random, and solved naively or by SCRAM."""

import subprocess
from itertools import product
from math import prod
from random import Random
from xml.etree import ElementTree


def formula(kind, *inputs):
    """`kind` is a tag, or the least number for a vote. An input is a name, or XML."""
    inner = "".join(each if each[0] == "<" else f'<event name="{each}"/>' for each in inputs)
    if isinstance(kind, int):
        return f'<atleast min="{kind}">{inner}</atleast>'
    return f"<{kind}>{inner}</{kind}>"


def number(value):
    return value if isinstance(value, str) else f'<float value="{value}"/>'


def model(gates, events, more=""):
    """Each definition has a line of its own, from line 2."""
    lines = ['<opsa-mef><define-fault-tree name="Tree">']
    lines += [f'<define-gate name="{n}">{formula(*f)}</define-gate>' for n, f in gates.items()]
    for name, value in events.items():
        lines.append(f'<define-basic-event name="{name}">{number(value)}</define-basic-event>')
    return "\n".join([*lines, f"{more}</define-fault-tree></opsa-mef>"])


def random_tree(seed, most_events=9, most_gates=14):
    """Gates and events. Some are shared, some are not, and the last gate is the top."""
    random = Random(seed)
    events = {f"e{i}": random.uniform(0.05, 0.6) for i in range(random.randint(3, most_events))}
    gates, unused, sharing = {}, list(events), random.choice([0.1, 0.4, 0.8])
    for index in range(random.randint(2, most_gates)):
        inputs = set()
        for _ in range(random.randint(2, 4)):
            is_shared = not unused or random.random() < sharing
            pool = [*events, *gates] if is_shared else unused
            inputs.add(name := random.choice(pool))
            unused = [other for other in unused if other != name]
        kind = random.choice(["and", "or", random.randint(1, len(inputs))])
        gates[f"g{index}"] = (kind, *sorted(inputs))
        unused.append(f"g{index}")
    gates["top"] = (random.choice(["and", "or", (len(unused) + 1) // 2]), *unused)
    return gates, events


def enumerated(gates, events):
    """The probability of the last gate. Each gate must come after its inputs."""
    total = 0.0
    for state in product((False, True), repeat=len(events)):
        failed = dict(zip(events, state, strict=True))
        for name, (kind, *inputs) in gates.items():
            needs = {"and": len(inputs), "or": 1}.get(kind, kind)
            failed[name] = sum(failed[each] for each in inputs) >= needs
        if failed[name]:
            total += prod(q if failed[event] else 1 - q for event, q in events.items())
    return total


def scram(path, report):
    """The top event's probability, to the six digits that SCRAM gives."""
    command = ["scram", "--bdd", "--probability", "true", "-l", "1", path, "-o", report]
    subprocess.run(command, check=True)
    return float(ElementTree.parse(report).find(".//sum-of-products").get("probability"))

"""Whatever is done to a file, the outcome is a result or a refusal."""

import json
import math
import os
import re
from contextlib import suppress
from random import Random

import pytest

import ninefold as nf
from ninefold.engine.core.folders import EXAMPLES
from ninefold.engine.project.numbers import NumberError
from ninefold.engine.project.quantities import parse_quantity
from tests.cases import DATA

SEEDS = range(*map(int, os.environ.get("NINEFOLD_SEEDS", "0:30").split(":")))
NAMES = "data-centre", "pumping-station", "safety-function", "boiler-feed", "compressor-trains"
ODD_NUMBERS = (0, -1, 1, 0.5, 2, 1e-300, 1e-12, 1e6, 1e300, 10**30)
ODD_VALUES = (None, "", "in", "Pumps", True, [], {}, [0, None], [3, 1], [1, 10**9])
ODD_TEXTS = (*'",;\t\n<>&%-0\0é', "1e999", "nan", "9" * 40, "1/0", "")


def places(value):
    """Each container, with each of its keys."""
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def damaged_text(random, text):
    pieces = re.findall(r"[\w.]+|.", text, re.DOTALL)
    for _ in range(random.randint(1, 3)):
        pieces[random.randrange(len(pieces))] = random.choice(random.choice([ODD_TEXTS, pieces]))
    return "".join(pieces)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_project(seed, tmp_path):
    random, path = Random(seed), tmp_path / "plant.rbd"
    fields = json.loads((EXAMPLES / f"{random.choice(NAMES)}.rbd").read_text(encoding="utf-8"))
    for _ in range(random.randint(1, 2)):
        holder, key = random.choice([*places(fields)])
        is_number = isinstance(holder[key], int | float) and random.random() < 0.9
        holder[key] = random.choice(ODD_NUMBERS if is_number else ODD_VALUES)
    path.write_text(json.dumps(fields), encoding="utf-8")
    with suppress(nf.ProjectError):
        found = nf.solve(nf.load(path), time_limit=2)
        if found.design is not None:
            assert 0 <= nf.evaluate(found.project).value <= 1


@pytest.mark.parametrize("seed", SEEDS)
def test_a_table(seed, ninefold, tmp_path):
    random, path = Random(seed), tmp_path / "parts.csv"
    text = random.choice(sorted(DATA.glob("imports/*.csv"))).read_text("utf-8", "replace")
    path.write_text(damaged_text(random, text), encoding="utf-8")
    status, _, said = ninefold("import", path, "-o", tmp_path / "plant.rbd")
    assert nf.load(tmp_path / "plant.rbd").blocks if status == 0 else "parts.csv: " in said


@pytest.mark.parametrize("seed", SEEDS)
def test_a_typed_figure(seed):
    random = Random(seed)
    text = damaged_text(random, random.choice(["1.03 y", "111 FPMH", "2,5 per 10^6 h", "9 000"]))
    with suppress(NumberError):
        assert math.isfinite(parse_quantity(text, "h").rate)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_fault_tree(seed, ninefold, tmp_path):
    random, path = Random(seed), tmp_path / "tree.xml"
    nf.save(nf.solve(nf.load(EXAMPLES / "tangle.rbd")).project, tmp_path / "best.rbd")
    ninefold("export", tmp_path / "best.rbd", "-o", path)
    pieces = path.read_text(encoding="utf-8").split('"')
    for _ in range(random.randint(1, 3)):
        odd = [*map(str, ODD_NUMBERS), "nan", "", *pieces[1::2]]
        pieces[random.randrange(1, len(pieces), 2)] = random.choice(odd)
    text = '"'.join(pieces)
    path.write_text(damaged_text(random, text) if seed % 3 == 0 else text, encoding="utf-8")
    status, _, said = ninefold("import", path, "-o", tmp_path / "plant.rbd")
    if status == 0 and not said:
        assert 0 <= nf.evaluate(nf.load(tmp_path / "plant.rbd")).value <= 1
    else:
        assert "tree.xml: " in said

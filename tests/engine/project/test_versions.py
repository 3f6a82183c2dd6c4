"""A project that any release saved opens whole, and is saved in the oldest format that holds it."""

import json

import jsonschema
import msgspec
import pytest

from ninefold.engine.core.folders import EXAMPLES, MANUAL
from ninefold.engine.project.data import Project
from ninefold.engine.project.design import is_current
from ninefold.engine.project.file import dumps, load, loads
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.project.schema import json_schema
from tests.cases import DATA, solved

SAMPLES = [DATA / "format-1.rbd", DATA / "format-2.rbd"]
OLD_FILES = [SAMPLES[0], *sorted((DATA / "first-release").glob("*.rbd"))]
OLD_SCHEMA = jsonschema.Draft202012Validator(
    json.loads((DATA / "first-release/rbd.schema.json").read_bytes())
)


def tree_of(path):
    return json.loads(path.read_bytes())


@pytest.mark.parametrize("path", OLD_FILES, ids=lambda path: path.name)
def test_a_file_of_the_first_release_is_saved_as_it_was_and_keeps_its_proof(path):
    project = load(path)
    assert dumps(project) == path.read_text(encoding="utf-8")
    assert is_current(project)


def test_the_first_release_could_open_a_project_that_is_solved_now():
    for path in OLD_FILES[1:]:
        OLD_SCHEMA.validate(json.loads(dumps(solved(load(path)))))


def test_the_sample_of_format_2_opens_whole():
    project = load(SAMPLES[1])
    assert json.loads(dumps(project)) == tree_of(SAMPLES[1])
    assert loads(dumps(project)) == project


def keys_set_in(value):
    if isinstance(value, msgspec.Struct):
        for field in msgspec.structs.fields(value):
            item = getattr(value, field.name)
            if item not in (field.default, {}):
                yield type(value).__name__, field.name
                yield from keys_set_in(item)
    elif isinstance(value, dict | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from keys_set_in(item)


def test_the_samples_have_every_key():
    """A new key goes into the newest sample."""
    kinds = msgspec.json.schema(Project)["$defs"]
    keys = {(kind, key) for kind in kinds for key in kinds[kind].get("properties", ())}
    given = {key for path in SAMPLES for key in keys_set_in(load(path))}
    assert {key for key in keys - given if key[1] != "model"} == {("Goal", "maximize")}


def with_one_new_key():
    """The sample of format 1, with each member of the newer one that can stand alone."""
    old, new = map(tree_of, SAMPLES)
    for key in new.keys() - old.keys() - {"assemblies", "pool_crews"} | {"measure", "goal"}:
        yield old | {key: new[key]}
    for kind in ("components", "blocks"):
        known = {key for item in old[kind] for key in item} - {"switch"}
        for item in new[kind]:
            for key in item.keys() - known - {"backs_up", "assembly"}:
                yield old | {kind: [old[kind][0] | {key: item[key]}, *old[kind][1:]]}
    for choice in new["design"].values():
        for key in choice.keys() - {"units", "active", "crews"}:
            yield old | {"design": {"A": {key: choice[key]}}}
            yield old | {"blocks": [old["blocks"][0] | {"pin": {key: choice[key]}}], "links": []}


def test_any_new_key_makes_it_format_2_even_if_the_file_said_1():
    trees = list(with_one_new_key())
    assert len(trees) > 40
    for tree in trees:
        assert tree["format"] == 1
        assert json.loads(dumps(loads(json.dumps(tree)))) == tree | {"format": 2}


def test_with_no_new_key_it_is_format_1_even_if_the_file_said_2():
    text = SAMPLES[0].read_text(encoding="utf-8")
    project = loads(text.replace('"format": 1', '"format": 2, "crew_pools": [], "revision": ""'))
    assert dumps(project) == text
    assert is_current(project)


def test_a_later_format_is_refused_by_its_number_rather_than_by_its_keys():
    with pytest.raises(ProjectError, match=r"^format: is 3.*needs a newer Ninefold$"):
        loads(json.dumps(tree_of(SAMPLES[1]) | {"format": 3, "weather": "fair"}))


def test_the_published_schema_is_the_code_s_and_fits_both_formats():
    schema = tree_of(MANUAL / "rbd.schema.json")
    assert schema == json_schema(), "run `python -m docs.generate`"
    validator = jsonschema.Draft202012Validator(schema)
    for path in [*OLD_FILES, SAMPLES[1], *EXAMPLES.rglob("*.rbd"), *DATA.glob("plants/*.rbd")]:
        validator.validate(tree_of(path))
    for change in ({"format": 3}, {"pools": []}, {"measure": "PFD"}):
        assert not validator.is_valid(tree_of(SAMPLES[1]) | change)

"""The commands, flags, exit statuses and JSON fields of commit e6d9c21, which recorded these runs.

Their lists are cut to two items. Where a search is random or a text is free, only kinds are held.
"""

import json
import shutil

import pytest

from ninefold.engine.cli.arguments import parser
from tests.cases import DATA

RECORDED = DATA / "first-release"
RUNS = [json.loads(line) for line in (RECORDED / "runs.jsonl").read_bytes().splitlines()]
TEXTS = {"message", "warnings", "notes"}


def check_kept(old, new, has_set_figures, path):
    if old is None:  # What was undefined may have become known.
        return
    if isinstance(old, dict):
        for key, item in old.items():
            assert key in new, path
            if key in TEXTS:
                assert type(new[key]) is type(item), (*path, key)
            else:
                is_set = key == "status" or (has_set_figures and key != "seconds")
                check_kept(item, new[key], is_set, (*path, key))
    elif isinstance(old, list):
        assert len(new) >= len(old), path
        for index, item in enumerate(old):
            check_kept(item, new[index], has_set_figures, (*path, index))
    elif not has_set_figures:
        assert type(new) is type(old), path
    else:
        assert new == (pytest.approx(old, rel=1e-6, abs=0) if type(old) is float else old), path


@pytest.mark.parametrize("run", RUNS, ids=lambda run: run["command"])
def test_a_command_gives_what_it_gave(ninefold, tmp_path, monkeypatch, run):
    monkeypatch.chdir(shutil.copytree(RECORDED, tmp_path / "files", copy_function=shutil.copy))
    status, out, _ = ninefold(*run["command"].split(), "--json")
    assert status == run["status"]
    for old, new in zip(run["lines"], map(json.loads, out.splitlines()), strict=True):
        check_kept(old, new, run["has_set_figures"], ())


def test_every_flag_is_still_there_with_its_choices():
    commands = parser()._subparsers._group_actions[0].choices
    for name, flags in json.loads((RECORDED / "flags.json").read_bytes()).items():
        actions = commands[name]._option_string_actions
        for flag, choices in flags.items():
            assert {*choices} <= {*(actions[flag].choices or choices)}, (name, flag)

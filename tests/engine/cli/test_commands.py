import csv
import json
import os
import subprocess
import sys

import pytest

from ninefold.engine.cli.arguments import parser
from ninefold.engine.core.folders import MANUAL, ROOT
from tests.cases import path_of

THREE = path_of("repairable-3")


def test_solve_store_evaluate_and_simulate(ninefold, tmp_path):
    status, out, _ = ninefold("solve", THREE, "--json", "-o", stored := tmp_path / "best.rbd")
    result = json.loads(out)
    assert (status, result["status"], result["gap"]) == (0, "optimal", 0)
    assert result.keys() >= {"file", "value", "complement", "bound", "seconds", "use", "design"}
    figures = json.loads(
        ninefold("evaluate", stored, "--json", "--why", "--cut-sets", 2, "--curves")[1]
    )
    assert (figures["value"], figures["design"]) == (result["value"], result["design"])
    assert figures["mut"] + figures["mdt"] == pytest.approx(figures["mtbf"])
    assert figures["why"]["limits"]["volume"]["binds"]
    assert len(figures["cut_sets"]["leading"]) == 2
    assert figures["unavailability"]["system"][-1] == pytest.approx(result["complement"], rel=1e-3)
    estimate = json.loads(ninefold("simulate", stored, "--json", "--seed", 2, "--time-limit", 2)[1])
    assert estimate["interval"][0] < estimate["value"] < estimate["interval"][1]
    assert estimate["value"] == pytest.approx(result["value"], abs=0.002)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", THREE], "0.923473232"),
        (["solve", path_of("rrap-series"), "--solver", "ga"], "at p = 0.779"),
        (
            ["evaluate", path_of("bridge"), "--why", "--curves", "--cut-sets", 3],
            "Reliability in time",
        ),
        (["simulate", THREE, "--time-limit", 1], "95 %"),
        (["front", path_of("trade-off-4")], "88 points"),
        (["compare", THREE, "--runs", 2, "--solver", "ica", "--solver", "ga"], "Welch"),
        (["compare", path_of("trade-off-4"), "--runs", 1], "Hypervolume"),
        (["tune", THREE, "--solver", "ica", "--runs", 1], "population"),
        (["--help"], "examples:"),
    ],
)
def test_output_for_people(ninefold, arguments, words):
    status, out, _ = ninefold(*arguments)
    assert status == 0
    assert words in out


def test_compare_and_tune_as_json(ninefold):
    compared = json.loads(ninefold("compare", THREE, "--runs", 2, "--solver", "ica", "--json")[1])
    assert [(each["solver"], each["hits"]) for each in compared["solvers"]] == [("ica", 2)]
    tuned = json.loads(
        ninefold("tune", path_of("plant-14-1"), "--solver", "ica", "--runs", 1, "--json")[1]
    )
    assert tuned["parameters"].keys() == tuned["defaults"].keys()


def test_a_front_as_json_and_as_a_table(ninefold, tmp_path):
    front = json.loads(
        ninefold("front", path_of("trade-off-4"), "--json", "-o", tmp_path / "f.csv")[1]
    )
    assert front["points"][0].keys() == {"value", "complement", "use", "design"}
    rows = list(csv.reader((tmp_path / "f.csv").read_text("utf-8-sig").splitlines()))
    assert [float(row[0]) for row in rows[1:]] == [point["value"] for point in front["points"]]


def test_a_bad_file_does_not_stop_the_others(ninefold, tmp_path):
    status, out, errors = ninefold(
        "solve", tmp_path / "none.rbd", path_of("nothing-fits"), THREE, "--json"
    )
    assert [json.loads(line)["status"] for line in out.splitlines()] == [
        "error",
        "infeasible",
        "optimal",
    ]
    assert status == 2
    assert "none.rbd: cannot be read" in errors


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["solve", THREE, "--limit", "volume=1"], 1, ""),
        (["solve", THREE, "--limit", "volme=1"], 2, 'did you mean "volume"'),
        (["solve", THREE, "--solver", "ica", "--parameter", "empires=99"], 2, "fewer than"),
        (["solve", THREE, "-o", "/nowhere/at/all.rbd"], 2, "folder does not exist"),
        (["front", THREE], 2, "trade-off"),
        (["report", THREE, "-o", "a.doc"], 2, "must end in"),
    ],
)
def test_exit_status(ninefold, arguments, status, words):
    outcome = ninefold(*arguments)
    assert outcome[0] == status
    assert words in outcome[2]


def test_the_engine_never_imports_qt():
    script = (
        "import main; main.import_checkout()\n"
        "import importlib, pkgutil, sys, ninefold.engine as engine\n"
        "for found in pkgutil.walk_packages(engine.__path__, 'ninefold.engine.'):\n"
        "    importlib.import_module(found.name)\n"
        "print([name for name in sys.modules if name.startswith(('PySide', 'pyqtgraph'))])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True) == "[]\n"


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is always a display")
def test_without_a_display_it_names_the_solve_command():
    bare = {
        key: value for key, value in os.environ.items() if "DISPLAY" not in key and "QT_" not in key
    }
    ended = subprocess.run(
        [sys.executable, ROOT / "main.py"], env=bare, capture_output=True, text=True
    )
    assert ended.returncode == 2
    assert "ninefold solve" in ended.stderr


def test_the_manual_names_every_command_and_flag():
    page = (MANUAL / "command-line.md").read_text(encoding="utf-8")
    for name, command in parser()._subparsers._group_actions[0].choices.items():
        assert f"| `{name} " in page
        for action in command._actions:
            assert any(flag in page for flag in action.option_strings or ["FILE"]), action

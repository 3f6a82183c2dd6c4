"""What only a real process shows."""

import json
import os
import signal
import subprocess
import sys

import pytest

from ninefold.engine.cli.job import Job
from ninefold.engine.core.folders import ROOT
from tests.cases import path_of

MAIN = [sys.executable, ROOT / "main.py"]
THREE = path_of("repairable-3")


@pytest.mark.parametrize(
    ("arguments", "status"),
    [([THREE], 0), ([THREE, "--limit", "volume=1", "--json"], 1), (["none.rbd", "--json"], 2)],
)
def test_a_closed_pipe_leaves_the_exit_status_as_it_is(arguments, status):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as closed:
        assert subprocess.call([*MAIN, "solve", *arguments], stdout=closed, stderr=closed) == status


@pytest.mark.parametrize(
    ("chosen", "shown"),
    [({}, "پمپ".encode()), ({"PYTHONIOENCODING": "cp1252"}, rb"\u067e\u0645\u067e")],
)
def test_no_name_is_lost_in_a_pipe_with_a_code_page(chosen, shown):
    script = (
        "import main, sys; main.import_checkout(); sys.stdout.reconfigure(encoding='cp1252')\n"
        "from ninefold.engine.cli.streams import forgiving_streams\n"
        r"with forgiving_streams(): print('\u067e\u0645\u067e', end='')"
    )
    bare = {key: value for key, value in os.environ.items() if key != "PYTHONIOENCODING"}
    command = [sys.executable, "-c", script]
    assert subprocess.check_output(command, cwd=ROOT, env=bare | chosen) == shown


def test_a_second_wait_remembers_ctrl_c(ninefold, monkeypatch):
    waits = []

    def interrupt_the_first(job, future):
        future.result()
        waits.append(future)
        if len(waits) == 1:
            raise KeyboardInterrupt

    monkeypatch.setattr(Job, "watch", interrupt_the_first)
    assert ninefold("simulate", THREE, "--json")[0] == 130
    assert len(waits) == 2


# In place of main.py, it says when a design has been found, so that the test need not guess.
ANNOUNCING = """
import sys; sys.path.insert(0, {root!r})
import main; main.import_checkout()
from ninefold.engine.api.runner import Runner
Runner._post = lambda _, news: news.best and print("found", file=sys.stderr)
sys.exit(main.main())
"""
BOOTSTRAP = """
import bootstrap, pathlib, sys
bootstrap.install_system_libraries = bootstrap.install_packages = lambda *_: None
bootstrap.PYTHON, bootstrap.ROOT = pathlib.Path(sys.executable), pathlib.Path(sys.argv[1])
sys.exit(bootstrap.main(sys.argv[2:]))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl+C would reach the tests' own console")
def test_ctrl_c_through_bootstrap_keeps_the_best_design_so_far(tmp_path):
    (tmp_path / "main.py").write_text(ANNOUNCING.format(root=str(ROOT)), encoding="utf-8")
    endless = ["solve", THREE, "--json", "--solver", "ga", "--parameter", "iterations=1000000"]
    with subprocess.Popen(
        [sys.executable, "-c", BOOTSTRAP, tmp_path, *endless],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stderr.readline() == b"found\n"
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate()
    assert process.returncode == 130
    assert json.loads(out)["design"]

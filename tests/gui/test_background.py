"""Work on other threads."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

from ninefold.engine.core.control import lazy_module
from ninefold.engine.core.folders import ROOT
from ninefold.engine.optimise import solve as solving
from tests.cases import path_of

OPENING = """
import os, sys, time
from pathlib import Path
import main
main.import_checkout()
from PySide6.QtWidgets import QApplication
application = QApplication([])
from ninefold.gui.window import Window
window = Window()
window.start(Path(sys.argv[1]))
while not window.answer.is_settled:
    application.processEvents()
    time.sleep(0.01)
print(window.headline.verdict.text(), window.headline.message.text(), flush=True)
os._exit(0)
"""


def test_a_design_set_by_hand_is_evaluated_and_solved_at_once_on_a_fresh_start(tmp_path):
    """Both jobs are the first to import the solvers."""
    home = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME"), str(tmp_path))
    command = [sys.executable, "-c", OPENING, path_of("set-by-hand")]
    ended = subprocess.run(
        command, cwd=ROOT, env=os.environ | home, capture_output=True, encoding="utf-8"
    )
    assert "Traceback" not in ended.stderr
    assert ended.stdout.startswith("Set by hand: misses the target Optimum: 99.999")


def test_two_threads_never_enter_a_circle_of_imports_at_once(tmp_path, monkeypatch):
    """Entered from either end alone, this circle is sound."""
    for own, other in (("circle_a", "circle_b"), ("circle_b", "circle_a")):
        source = "import threading, time\ntime.sleep(0.05)\n"
        source += f"import {other}\nthread = threading.get_ident()\n"
        (tmp_path / f"{own}.py").write_text(source, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lazy_module, ("circle_a", "circle_b"))
    assert first.thread == second.thread


def test_stop_during_a_tunable_projects_first_run_starts_no_second(user):
    runs, is_pressed, solve = [], threading.Event(), solving.solve

    def held(project, settings, *rest):
        runs.append(settings.is_brief)
        result = solve(project, settings, *rest)
        is_pressed.wait(60)
        return result

    user.patch.setattr(solving, "solve", held)
    user.window.files.open(path_of("rrap-series"))
    user.bot.waitUntil(lambda: runs == [True], timeout=60_000)
    user.tool("Stop")
    is_pressed.set()
    user.settle()
    assert runs == [True]
    user.set_limit("100")
    user.settle()
    assert runs == [True, True, False]

"""The window, in a process of its own, on the display if there is one."""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median

from tests.benchmarks.timing import peak_megabytes, row, seconds, table


def window():
    from ninefold.engine.core.folders import ROOT
    from ninefold.gui.launch import has_display

    table("Measure", "Result")
    for is_first in (False, True):
        with tempfile.TemporaryDirectory() as home:
            own = {"XDG_CONFIG_HOME": home, "XDG_DATA_HOME": home} | (
                {"NUMBA_CACHE_DIR": home} if is_first else {}
            )
            own |= {} if has_display() else {"QT_QPA_PLATFORM": "offscreen"}
            command = [sys.executable, "-m", __name__, str(time.time()), home, "first" * is_first]
            subprocess.run(command, cwd=ROOT, env=os.environ | own, check=True)


def _until(is_done):
    """The seconds that it took, and the longest that the window did not answer."""
    from PySide6.QtWidgets import QApplication

    began = last = time.perf_counter()
    stall = 0.0
    while True:
        QApplication.processEvents()
        stall, last = max(stall, time.perf_counter() - last), time.perf_counter()
        if is_done():
            return last - began, stall
        time.sleep(0.001)


def _lasts(act, is_done):
    """Until its outcome is painted."""
    began = time.perf_counter()
    act()
    _until(is_done)
    _until(lambda: True)
    return time.perf_counter() - began


def _measure(launched, home, is_first):
    from PySide6.QtWidgets import QApplication

    os.environ.pop("NINEFOLD_COMPILE_FIRST")
    application = QApplication([])
    from ninefold.gui.compiling import COMPILER
    from ninefold.gui.files import FIRST_EXAMPLE
    from ninefold.gui.window import Window

    shown = Window()
    shown.show()
    shown.start(FIRST_EXAMPLE)
    _until(shown.windowHandle().isExposed)
    up = time.time() - launched
    _, stall = _until(lambda: shown.answer.is_settled)
    answered = time.time() - launched
    memory = peak_megabytes()
    start = "First start, compiling" if is_first else "Start"
    row(
        f"{start}: window up; first answer; longest stall",
        f"{seconds(up)}; {seconds(answered)}; {seconds(stall)}",
    )
    row(f"{start}: peak memory of the window", f"{memory:.0f} MB")
    if not is_first:
        _edits(shown)
        _large(shown)
        _reports(home)
    shown.document.history.setClean()
    shown.close()
    COMPILER.close()
    application.quit()


def _spread(times):
    longest, name = max(times)
    return f"{seconds(median(time for time, _ in times))}; at most {seconds(longest)} ({name})"


def _open(shown, path):
    shown.document.history.setClean()
    return _lasts(lambda: shown.files.open(path), lambda: True)


def _edit_times(shown, path):
    """Of raising the first limit a little, five times: the seconds, and the processor's."""
    from ninefold.engine.editing.items import changed

    _open(shown, path)
    _until(lambda: shown.answer.is_settled)
    resources = shown.document.project.resources
    resource = next((r for r in resources if r.limit), resources[0])
    for step in range(1, 6):
        raised = partial(changed, item=resource, limit=(resource.limit or 1e4) * (1 + step / 100))
        began = time.process_time()
        edit = partial(shown.document.edit, "Set Limit", raised)
        yield _lasts(edit, lambda: not shown.answer.is_stale), time.process_time() - began


def _edits(shown):
    from ninefold.gui.files import examples

    times = {False: [], True: []}
    for example in examples():
        shown.answer.set_follows_edits(True)
        own = [median(each) for each in zip(*_edit_times(shown, example.path), strict=True)]
        times[shown.document.project.is_tunable].append((*own, example.path.stem))
    for is_tunable, found in times.items():
        kind = "tunable examples" if is_tunable else "other examples"
        row(f"From an edit to its answer, on the {kind}", _spread([(t, n) for t, _, n in found]))
        row("The same, in processor time", _spread([(t, n) for _, t, n in found]))


def _large(shown):
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest

    from tests.cases import path_of

    shown.answer.set_follows_edits(False)
    row("Opening 1,000 blocks", seconds(_open(shown, path_of("plant-1000"))))
    canvas, left = shown.canvas, Qt.MouseButton.LeftButton
    at = canvas.mapFromScene(canvas.diagram.nodes["Block 500"].pos())
    QTest.mousePress(canvas.viewport(), left, pos=at)
    steps = [
        _lasts(lambda i=i: QTest.mouseMove(canvas.viewport(), at + QPoint(i, i)), lambda: True)
        for i in range(3, 60, 2)
    ]
    drop = _lasts(lambda: QTest.mouseRelease(canvas.viewport(), left, pos=at), lambda: True)
    row("Dragging one of them: a step; the drop", f"{seconds(median(steps))}; {seconds(drop)}")
    row("Selecting one of them; changing its MTTR, until it is painted", _changes(shown))
    row("Stop on them, until the design is shown", _stops(shown, ("exact", "ica", "ga")))
    _open(shown, path_of("plant-100-1"))
    row("Stop on 100 blocks", _stops(shown, ("ica", "ga"), {"iterations": 1_000_000}))


def _changes(shown):
    from ninefold.engine.editing.items import changed

    document, picks, edits = shown.document, [], []
    for block in document.project.blocks[:9]:
        picks.append(_lasts(partial(document.select, [block.name]), lambda: True))
        part = document.project.catalogue()[block.components[0]]
        quicker = partial(changed, item=part, repair_rate=2 * part.repair_rate)
        edits.append(_lasts(partial(document.edit, "Set MTTR", quicker), lambda: True))
    return f"{seconds(median(picks))}; {seconds(median(edits))}"


def _stops(shown, solvers, parameters=None):
    from ninefold.engine.optimise.settings import Settings

    stops = []
    for solver in solvers:
        shown.answer.use_settings(Settings(solver, parameters=parameters or {}))
        shown.answer.optimise()
        began = time.perf_counter()
        _until(lambda began=began: time.perf_counter() > began + 0.7)
        stops.append(_lasts(shown.answer.solver.stop, lambda: not shown.answer.solver.is_busy))
    return "; ".join(f"{name} {seconds(t)}" for name, t in zip(solvers, stops, strict=True))


def _reports(home):
    from ninefold.engine.core.control import Control
    from ninefold.engine.core.folders import EXAMPLES
    from ninefold.engine.report.compose import compose
    from ninefold.gui.report.writing import write_report
    from tests.cases import case, solved

    times = []
    for name in sorted(path.stem for path in EXAMPLES.glob("*.rbd")):
        project, began = solved(case(name)), time.perf_counter()
        write_report(
            compose(project, name, 2.0, Control(), lambda _: None), Path(home, "report.pdf")
        )
        times.append((time.perf_counter() - began, name))
    row(
        "A PDF report of an example",
        _spread(times),
    )


if __name__ == "__main__":
    _measure(float(sys.argv[1]), sys.argv[2], bool(sys.argv[3]))

"""Fault trees from a folder with an expected.json, beside SCRAM."""

import json
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from ninefold.engine.analysis.evaluate import evaluate
from ninefold.engine.core.folders import ROOT
from ninefold.engine.exchange.open_psa.importing import import_tree
from ninefold.engine.project.problems import ProjectError
from tests.benchmarks.timing import peak_megabytes, row, seconds, table, timed
from tests.fault_trees import model, scram

_SLOW_SECONDS = 0.03
_APART = """
import sys, time
import tests.benchmarks
from tests.benchmarks.fault_trees import Path, outcome_of, peak_megabytes
began = time.perf_counter()
outcome = outcome_of(Path(sys.argv[1]))
print(time.perf_counter() - began, peak_megabytes(), outcome)
"""


def _probability(project):
    return evaluate(project).figures.system.complement


def outcome_of(path):
    try:
        return _probability(import_tree(path)[0])
    except ProjectError as error:
        return f"refused: {error}"


def beside_scram(folder):
    """Our times are in a running process, so SCRAM's are given less its start-up too."""
    if not shutil.which("scram"):
        sys.exit("This part needs SCRAM, the program `scram`.")
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    values = {name: case["complement"] for name, case in expected.items() if case.get("complement")}
    with tempfile.TemporaryDirectory() as scratch:
        least, report = Path(scratch) / "least.xml", Path(scratch) / "report.xml"
        least.write_text(model({"top": ("or", "a", "b")}, {"a": 0.1, "b": 0.1}), encoding="utf-8")
        start_up = timed(partial(scram, least, report))[0]
        table("Tree", "Import", "Evaluate", "SCRAM", "Less its start-up")
        times = [_tree(folder / f"{n}.xml", q, report, start_up) for n, q in values.items()]
    print(f"\nAll {len(values)} are right to 1e-5, within {peak_megabytes():.0f} MB.\n")
    table(f"SCRAM over {seconds(_SLOW_SECONDS)}", "Trees", "Import and evaluate", "Evaluate alone")
    for label, spent in (("As a whole", 0.0), (f"Less {seconds(start_up)} of start-up", start_up)):
        slow = [(a, b, peer - spent) for a, b, peer in times if peer - spent > _SLOW_SECONDS]
        if slow:
            whole = geometric_mean(peer / (a + b) for a, b, peer in slow)
            alone = geometric_mean(peer / b for _, b, peer in slow)
            row(label, len(slow), f"{whole:.1f}×", f"{alone:.1f}×")
    print()
    table("Tree without a value", "Time", "Peak memory", "Outcome")
    for name in sorted(expected.keys() - values.keys()):
        command = [sys.executable, "-c", _APART, folder.resolve() / f"{name}.xml"]
        time, memory, outcome = subprocess.check_output(command, cwd=ROOT, text=True).split(None, 2)
        row(name, seconds(float(time)), f"{float(memory):.0f} MB", outcome.strip())


def _tree(path, value, report, start_up):
    reading, (project, _) = timed(partial(import_tree, path), budget=0.1)
    evaluating, ours = timed(partial(_probability, project), budget=0.2)
    peer, theirs = timed(partial(scram, path, report), budget=0.3, warms=False)
    assert max(abs(ours / value - 1), abs(theirs / value - 1)) <= 1e-5, path.stem
    row(path.stem, *map(seconds, (reading, evaluating, peer, max(peer - start_up, 0))))
    return reading, evaluating, peer

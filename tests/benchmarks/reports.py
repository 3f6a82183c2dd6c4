"""Whole commands after the solve, on plants of growing size."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from ninefold.engine.project.file import save
from tests.benchmarks.timing import row, seconds, table
from tests.generated import plant

ROOT = Path(__file__).parents[2]
# The command measures itself, since only POSIX tells a parent what its child used.
_MEASURED = """
import sys, time, main
main.main()
from tests.benchmarks.timing import peak_megabytes
print(time.process_time(), peak_megabytes(), file=sys.stderr)
"""


def _cost(*arguments):
    """Processor time and peak memory."""
    command = [sys.executable, "-c", _MEASURED, *map(str, arguments)]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=True)
    return map(float, done.stderr.split()[-2:])


def after_the_solve(sizes=(300, 3_000, 10_000)):
    table("Blocks", "`solve --time-limit 3`", "`evaluate`", "`report` as PDF", "`report` as xlsx")
    with TemporaryDirectory() as folder:
        source, best, pdf, xlsx = (
            Path(folder, name) for name in ("a.rbd", "b.rbd", "r.pdf", "r.xlsx")
        )
        for size in sizes:
            save(plant(size), source)
            _cost("solve", source, "-o", best)
            base, memory = _cost("solve", source, "--time-limit", 3)
            cells = [f"{seconds(base)}, {memory:.0f} MB"]
            for command in (["evaluate"], ["report", "-o", pdf], ["report", "-o", xlsx]):
                time, memory = _cost(*command, best)
                cells.append(f"{seconds(time)} ({time / base:.2g}×), {memory:.0f} MB")
            row(f"{size:,}", *cells)

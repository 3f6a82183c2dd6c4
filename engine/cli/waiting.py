"""Waiting for a run at the terminal: a progress bar on long work, and Ctrl+C as Stop."""

import gc
import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from ninefold.engine.core.control import WORK_CLOCK, Control
from ninefold.engine.core.formats import complement_text, printable
from ninefold.engine.project.data import Progress

_Outcome = TypeVar("_Outcome")
_QUIET_SECONDS = 1.0


def in_background(
    work: Callable[[Callable[[Any], None]], _Outcome], control: Control, label: str
) -> tuple[_Outcome, bool]:
    """What `work` returns, and whether the user interrupted it.

    It may post a solver's progress, the share that is done, or a few words.
    """
    latest: list[Progress | float | str] = [""]
    gc.freeze()  # Or a collection during the work would walk all that has been imported.
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work, lambda point: latest.__setitem__(0, point))
        try:
            while not wait([future], _QUIET_SECONDS).done:
                if sys.stderr.isatty():
                    _show_progress(future, latest, printable(label))
        except KeyboardInterrupt:
            control.stop()
            return future.result(), True
        return future.result(), False


def _show_progress(
    future: Future[_Outcome], latest: list[Progress | float | str], label: str
) -> None:
    from rich import progress
    from rich.console import Console

    text = progress.TextColumn("{task.description}", markup=False)
    columns = progress.BarColumn(20), progress.TimeElapsedColumn(), text
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=None)
        while not wait([future], 0.1).done:
            news = latest[0]
            if WORK_CLOCK.is_held:
                bar.update(task, description="compiling, which is needed only once")
            elif isinstance(news, float):
                bar.update(task, description=label, total=1, completed=news)
            elif isinstance(news, Progress) and news.best and news.bound is not None:
                best, bound = (complement_text(x, 6) for x in (news.best, news.bound))
                state = f"{label}: best {best}, bound {bound}"
                bar.update(task, description=state, total=1, completed=news.bound / news.best)
            else:
                bar.update(task, description=f"{label} {news if isinstance(news, str) else ''}")

"""A progress bar at the terminal, for work that takes long."""

from concurrent.futures import Future, wait
from typing import Any

from ninefold.engine.api.runner import WAIT_SECONDS, Runner
from ninefold.engine.core.control import WORK_CLOCK
from ninefold.engine.core.formats import complement_text
from ninefold.engine.project.data import Progress

_QUIET_SECONDS = 1.0


def show_progress(future: Future[Any], runner: Runner, label: str) -> None:
    """Until the work is done."""
    if wait([future], _QUIET_SECONDS).done:
        return
    from rich import progress
    from rich.console import Console

    text = progress.TextColumn("{task.description}", markup=False)
    columns = progress.BarColumn(20), progress.TimeElapsedColumn(), text
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=None)
        while not wait([future], WAIT_SECONDS).done:
            news = runner.news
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

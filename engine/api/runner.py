"""Waiting for work on another thread, since Ctrl+C cannot reach one that is inside a kernel."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from ninefold.engine.core.control import Control
from ninefold.engine.project.data import Progress

_Outcome = TypeVar("_Outcome")
# A solver's progress, the share that is done, or a few words.
News = Progress | float | str
Post = Callable[[News], None]
# On Windows, Ctrl+C is seen only between waits.
WAIT_SECONDS = 0.1


class Runner:
    """For one call. Ctrl+C stops its work, and is then raised, so that a loop of calls ends too."""

    def __init__(self) -> None:
        self.control = Control()
        self.news: News = ""

    def wait_for(self, work: Callable[[Post], _Outcome]) -> _Outcome:
        with ThreadPoolExecutor(1) as pool:
            future = pool.submit(work, self._post)
            try:
                self.watch(future)
            except KeyboardInterrupt:
                self.control.stop()
                self.on_interrupt()
            return future.result()

    def watch(self, future: Future[Any]) -> None:
        while not future.done():
            wait([future], WAIT_SECONDS)

    def on_interrupt(self) -> None:
        """Where this returns, the work's outcome so far is used."""
        raise KeyboardInterrupt

    def _post(self, news: News) -> None:
        self.news = news

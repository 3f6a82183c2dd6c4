"""Work on a background thread, with its news delivered on the window's."""

import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from ninefold.engine.core.control import Control, Stopped, lazy_module
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.report.messages import plain_words
from ninefold.gui.compiling import COMPILER

# It gets the run's control, and a function to post progress to.
Work = Callable[[Control, Callable[[Any], None]], Any]
_NEWS_MS = 40
# Every job begins by importing this, one thread at a time: it brings in numba and the models.
_ENGINE = "ninefold.engine.optimise.solve"
# After each kernel a run waits this long for the GIL if the window is busy. Python's 5 ms add up.
sys.setswitchinterval(0.0005)


@dataclass(eq=False)
class _Job:
    on_done: Callable[[Any], None]
    on_error: Callable[[str], None]
    on_news: Callable[[list[Any]], None] | None
    control: Control = field(default_factory=Control)
    news: list[Any] = field(default_factory=list)
    thread: threading.Thread | None = None


class Worker(QObject):
    """One job at a time. Starting another stops the first, and nothing more is heard of it."""

    busy_changed = Signal(bool)
    _ended = Signal(object, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.was_stopped = False
        self._job: _Job | None = None
        self._alive: set[_Job] = set()
        self._timer = QTimer(self, interval=_NEWS_MS)
        self._timer.timeout.connect(self._deliver_news)
        self._ended.connect(self._finish)

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    def start(
        self,
        work: Work,
        on_done: Callable[[Any], None],
        on_error: Callable[[str], None],
        on_news: Callable[[list[Any]], None] | None = None,
    ) -> None:
        if self._job:
            self._job.control.stop()
        self.was_stopped = False
        job = self._job = _Job(on_done, on_error, on_news)
        job.thread = threading.Thread(target=self._run, args=(job, work), daemon=True)
        self._alive.add(job)
        job.thread.start()
        self._timer.start()
        self.busy_changed.emit(True)

    def stop(self) -> None:
        """The job ends early, and what it has is delivered."""
        if self._job:
            self.was_stopped = True
            self._job.control.stop()

    def drop(self) -> None:
        if self._job:
            self._job.control.stop()
            self._job = None
            self._timer.stop()
            self.busy_changed.emit(False)

    def close(self) -> None:
        self.drop()
        for job in self._alive:
            if job.thread:
                job.thread.join(3.0)

    def _run(self, job: _Job, work: Work) -> None:
        outcome, error = None, None
        try:
            lazy_module(_ENGINE)
            outcome = COMPILER.run(lambda: work(job.control, job.news.append), job.control)
        except Exception as caught:
            error = caught
        self._ended.emit(job, outcome, error)

    def _deliver_news(self) -> None:
        if (job := self._job) and (count := len(job.news)):
            news = job.news[:count]
            del job.news[:count]
            if job.on_news:
                job.on_news(news)

    def _finish(self, job: _Job, outcome: Any, error: Exception | None) -> None:
        self._alive.discard(job)
        if job is not self._job:
            return
        self._job = None
        self._timer.stop()
        if error is None:
            job.on_done(outcome)
        elif isinstance(error, Stopped):
            job.on_error("Stopped.")
        elif isinstance(error, ProjectError):
            job.on_error(plain_words(error))
        else:
            job.on_error("An unexpected fault ended the run.")
            sys.excepthook(type(error), error, error.__traceback__)
        self.busy_changed.emit(self.is_busy)

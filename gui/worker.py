"""Work on a background thread, with its news delivered on the window's.

The thread never calls Qt, not even to emit a signal: PySide's table of wrappers is not safe against
that. The window's thread looks in on it instead.
"""

import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from ninefold.engine.core.control import Control, Stopped, lazy_module
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.report.messages import plain_words
from ninefold.gui.compiling import COMPILER

# It gets the run's control, and a function to post progress to.
Work = Callable[[Control, Callable[[Any], None]], Any]
_LOOK_MS, _NEWS_SECONDS, _CLOSING_SECONDS = 3, 0.04, 3.0
# Every job begins by importing this, one thread at a time: it brings in the solvers.
_ENGINE = "ninefold.engine.optimise.solve"
# After each kernel a run waits this long for the GIL if the window is busy. Python's 5 ms add up.
sys.setswitchinterval(0.0005)


@dataclass(eq=False)
class _Job:
    work: Work
    on_done: Callable[[Any], None]
    on_error: Callable[[str], None]
    on_news: Callable[[list[Any]], None] | None
    control: Control = field(default_factory=Control)
    news: list[Any] = field(default_factory=list)
    outcome: Any = None
    error: Exception | None = None

    def run(self) -> None:
        try:
            lazy_module(_ENGINE)
            control = self.control
            self.outcome = COMPILER.run(lambda: self.work(control, self.news.append), control)
        except Exception as error:
            self.error = error


class Worker(QObject):
    """One job at a time. Starting another stops the first, and nothing more is heard of it."""

    busy_changed = Signal(bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.was_stopped = False
        self._job: _Job | None = None
        # A job is held until its thread has ended, so that what it refers to is freed on this one.
        self._threads: dict[_Job, threading.Thread] = {}
        self._news_due = 0.0
        self._timer = QTimer(self, interval=_LOOK_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._look)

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
        job = self._job = _Job(work, on_done, on_error, on_news)
        self.was_stopped, self._news_due = False, time.monotonic() + _NEWS_SECONDS
        self._threads[job] = threading.Thread(target=job.run, daemon=True)
        self._threads[job].start()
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
            self.busy_changed.emit(False)

    def close(self) -> None:
        self.drop()
        for thread in self._threads.values():
            thread.join(_CLOSING_SECONDS)

    def _look(self) -> None:
        self._threads = {job: thread for job, thread in self._threads.items() if thread.is_alive()}
        if not self._threads:
            self._timer.stop()
        if (job := self._job) is None:
            return
        if job not in self._threads:
            self._finish(job)
        elif (count := len(job.news)) and time.monotonic() >= self._news_due:
            news = job.news[:count]
            del job.news[:count]
            if job.on_news:
                job.on_news(news)
            self._news_due = time.monotonic() + _NEWS_SECONDS

    def _finish(self, job: _Job) -> None:
        self._job, error = None, job.error
        if error is None:
            job.on_done(job.outcome)
        elif isinstance(error, Stopped):
            job.on_error("Stopped.")
        elif isinstance(error, ProjectError):
            job.on_error(plain_words(error))
        else:
            job.on_error("An unexpected fault ended the run.")
            sys.excepthook(type(error), error, error.__traceback__)
        self.busy_changed.emit(self.is_busy)

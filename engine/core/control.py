"""Stopping and timing a run."""

import importlib
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from math import inf
from typing import Any

import numpy as np

from ninefold.engine.core.arrays import Flag


class Stopped(Exception):
    """The user or the time limit ended the run."""


class _WorkClock:
    """A clock that stands still while code is compiled or loaded, which is no part of a run."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holds = 0
        self._held_since = 0.0
        self._lost = 0.0

    def now(self) -> float:
        with self._lock:
            return (self._held_since if self._holds else time.perf_counter()) - self._lost

    @property
    def is_held(self) -> bool:
        return self._holds > 0

    def hold(self) -> None:
        with self._lock:
            if not self._holds:
                self._held_since = time.perf_counter()
            self._holds += 1

    def release(self) -> None:
        with self._lock:
            self._holds -= 1
            if not self._holds:
                self._lost += time.perf_counter() - self._held_since

    @contextmanager
    def held(self) -> Iterator[None]:
        self.hold()
        try:
            yield
        finally:
            self.release()


WORK_CLOCK = _WorkClock()
# The modules of numba and scipy import each other in circles. Two threads that enter such a circle
# at different points are handed half-made modules.
_IMPORTING = threading.RLock()


@cache
def lazy_module(name: str) -> Any:
    """A heavy module, imported when first needed. That is start-up, and no part of a run."""
    with WORK_CLOCK.held(), _IMPORTING:
        return importlib.import_module(name)


class Control:
    """One run's stop flag and clock. Any thread may call `stop`; kernels poll `flag`."""

    def __init__(self) -> None:
        self.flag: Flag = np.zeros(1, np.uint8)
        self._children: list[Control] = []
        self._began = WORK_CLOCK.now()

    def child(self) -> "Control":
        """For a part of the run with a time limit of its own. It stops when this one does."""
        child = Control()
        self._children.append(child)
        child.flag[0] = self.flag[0]
        return child

    def stop(self) -> None:
        self.flag[0] = 1
        for child in self._children:
            child.stop()

    @property
    def stopped(self) -> bool:
        return bool(self.flag[0])

    def check(self) -> None:
        """Call after each kernel that polls: what it returned when stopped is incomplete."""
        if self.flag[0]:
            raise Stopped

    def seconds(self) -> float:
        return WORK_CLOCK.now() - self._began

    @contextmanager
    def running(self, time_limit: float = inf) -> Iterator[None]:
        """Start the clock, and stop the run once it shows `time_limit` seconds."""
        if time_limit < inf:
            _WATCHER.watch(self, time_limit)
        self._began = WORK_CLOCK.now()
        try:
            yield
        finally:
            _WATCHER.limits.pop(self, None)


class _Watcher:
    """One thread for all time limits: starting one for each run would be a tenth of a short run."""

    def __init__(self) -> None:
        self.limits: dict[Control, float] = {}
        self._lock = threading.Lock()
        self._is_awake = False

    def watch(self, control: Control, time_limit: float) -> None:
        with self._lock:
            self.limits[control] = WORK_CLOCK.now() + time_limit
            if not self._is_awake:
                self._is_awake = True
                threading.Thread(target=self._patrol, daemon=True).start()

    def _patrol(self) -> None:
        while True:
            time.sleep(0.01)
            with self._lock:
                for control, deadline in list(self.limits.items()):
                    if WORK_CLOCK.now() >= deadline:
                        control.stop()
                if not self.limits:
                    self._is_awake = False
                    return


_WATCHER = _Watcher()
if sys.platform != "win32":  # A forked process inherits no threads.
    os.register_at_fork(after_in_child=lambda: _Watcher.__init__(_WATCHER))

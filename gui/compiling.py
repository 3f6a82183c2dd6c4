"""Keeps numba's compiler out of the window's process, where it would stall and swell it.

Work that needs a kernel which is not in the cache is broken off. A second process fills the cache,
and the work is tried again after each of its stages.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from ninefold.engine.core.control import Control
from ninefold.engine.core.folders import ROOT

_Outcome = TypeVar("_Outcome")
_WARM_UP = (
    "-c",
    "import main; main.import_checkout(); import ninefold.engine.cli.warmup as w; w.warm_up()",
)


class _NotCompiled(Exception):
    pass


class Compiler:
    def __init__(self) -> None:
        self.stage = ""
        self._lock = threading.Lock()
        self._process: subprocess.Popen[str] | None = None
        self._is_guarding = False
        self._is_done = False
        self._news = 0

    @property
    def is_busy(self) -> bool:
        return self._process is not None and not self._is_done

    def run(self, work: Callable[[], _Outcome], control: Control) -> _Outcome:
        """Raises Stopped if `control` is stopped while it waits."""
        self._guard()
        while True:
            news = self._news
            try:
                return work()
            except _NotCompiled:
                self._start()
            while self._news == news and not self._is_done:
                threading.Event().wait(0.03)
                control.check()

    def close(self) -> None:
        with self._lock:
            self._is_done = True
            if self._process is not None:
                self._process.kill()
                self._process.wait()

    def _guard(self) -> None:
        from numba.core import event

        compiler = self

        class Guard(event.Listener):
            def on_start(self, event: Any) -> None:
                # What the second process has left out is compiled here after all.
                if not compiler._is_done:
                    raise _NotCompiled

            def on_end(self, event: Any) -> None:
                """Nothing was held."""

        with self._lock:
            if not self._is_guarding:
                self._is_guarding = True
                event.register("numba:compile", Guard())

    def _start(self) -> None:
        with self._lock:
            if self._process is not None or self._is_done:
                return
            try:
                self._process = subprocess.Popen(
                    [sys.executable, *_WARM_UP],
                    cwd=ROOT,
                    env=os.environ | {"PYTHONPATH": str(ROOT)},
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    text=True,
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
            except OSError:
                self._is_done = True
                return
        threading.Thread(target=self._follow, args=(self._process,), daemon=True).start()

    def _follow(self, process: subprocess.Popen[str]) -> None:
        with process:
            for line in process.stdout or ():
                self.stage = line.strip()
                self._news += 1
        self._is_done = True


COMPILER = Compiler()

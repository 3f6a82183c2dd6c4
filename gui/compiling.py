"""Keeps numba's compiler out of the window's process, where it would stall and swell it.

Small work runs uncompiled at once, and large work waits for the compiler's process. When that has
nothing more to do, the remaining kernels are compiled ahead of their use.
"""

import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from ninefold.engine.core.compiler_process import COMPILER_PROCESS, start_python
from ninefold.engine.core.control import Control
from ninefold.engine.core.patience import PATIENCE

_Outcome = TypeVar("_Outcome")
_WATCH_SECONDS = 0.5


class Compiler:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._is_closed = False
        self._is_looking_ahead = False
        self._warm_up: subprocess.Popen[bytes] | None = None

    @property
    def is_busy(self) -> bool:
        return bool(COMPILER_PROCESS.pending)

    @property
    def stage(self) -> str:
        ordered = COMPILER_PROCESS.ordered
        return f"{ordered - len(COMPILER_PROCESS.pending)} of {ordered}"

    def run(self, work: Callable[[], _Outcome], control: Control) -> _Outcome:
        """Raises Stopped if `control` is stopped while it waits."""
        with self._lock:
            COMPILER_PROCESS.is_relied_on = not (self._is_closed or PATIENCE.wants_compiled)
        with PATIENCE.until_stopped(control):
            outcome = work()
        with self._lock:
            if COMPILER_PROCESS.ordered and not self._is_looking_ahead:
                self._is_looking_ahead = True
                threading.Thread(target=self._look_ahead, daemon=True).start()
        return outcome

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            COMPILER_PROCESS.is_relied_on = False
            COMPILER_PROCESS.kill()
            if self._warm_up is not None:
                self._warm_up.kill()
                self._warm_up.wait()

    def _look_ahead(self) -> None:
        while self.is_busy:
            time.sleep(_WATCH_SECONDS)
        with self._lock, suppress(OSError):
            if not self._is_closed:
                module = "ninefold.engine.api.warm_up"
                self._warm_up = start_python(module, "warm_up", is_urgent=False)
        if self._warm_up is not None:
            self._warm_up.communicate()


COMPILER = Compiler()

"""How the work on this thread wants to meet a kernel that is not compiled yet."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ninefold.engine.core.control import Control

# Set to 1, no kernel runs uncompiled, and no second process is started.
COMPILE_FIRST = "NINEFOLD_COMPILE_FIRST"


class _Patience(threading.local):
    _control: Control | None = None
    _is_timed = False

    @property
    def wants_compiled(self) -> bool:
        return self._is_timed or os.environ.get(COMPILE_FIRST) == "1"

    @contextmanager
    def timed(self) -> Iterator[None]:
        """For work whose speed is its result."""
        before, self._is_timed = self._is_timed, True
        try:
            yield
        finally:
            self._is_timed = before

    @contextmanager
    def until_stopped(self, control: Control) -> Iterator[None]:
        """A wait for the compiler's process raises Stopped once `control` is stopped."""
        before, self._control = self._control, control
        try:
            yield
        finally:
            self._control = before

    def check(self) -> None:
        if self._control is not None:
            self._control.check()


PATIENCE = _Patience()

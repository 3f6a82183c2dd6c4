"""What a call does when its kernel has not been loaded for these types of arguments.

It loads the kernel from the cache. If it is not there, the call runs uncompiled and the kernel is
ordered from a second process. Only work that proves too large for that waits for the compiler.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from numba.core.dispatcher import OmittedArg
from numba.core.types.misc import Omitted

from ninefold.engine.core import uncompiled
from ninefold.engine.core.compiler_process import COMPILER_PROCESS
from ninefold.engine.core.control import WORK_CLOCK
from ninefold.engine.core.patience import PATIENCE

# Of processor time, for all the uncompiled calls of one kernel: about what it takes to compile one.
ALLOWED_SECONDS = 1.0
# To look in the cache takes longer than most small calls.
_SECONDS_BETWEEN_LOOKS = 0.2
_WAIT_SECONDS = 0.03


class FirstUse:
    """Takes the place of a dispatcher's `_compile_for_args`, which returns what is to be called."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher, self._compile = dispatcher, dispatcher._compile_for_args
        self._spent, self._next_look = 0.0, 0.0

    def __call__(self, *arguments: Any) -> Callable[..., Any]:
        if uncompiled.is_running():
            return lambda *given: uncompiled.twin(self._dispatcher.py_func)(*_values(given))
        with WORK_CLOCK.held():
            is_time_to_look = time.monotonic() >= self._next_look
            if is_time_to_look and self._is_cached(arguments):
                return self._compile(*arguments)
            if self._spent >= ALLOWED_SECONDS or PATIENCE.wants_compiled:
                return self._compiled(arguments)
            return partial(self._run_uncompiled, is_time_to_look)

    def _run_uncompiled(self, is_to_order: bool, *arguments: Any) -> Any:
        began, function = time.thread_time(), self._dispatcher.py_func
        # Time limits must not cut a run short for being slow this once.
        with WORK_CLOCK.held():
            try:
                result = uncompiled.run(function, _values(arguments), ALLOWED_SECONDS - self._spent)
            except uncompiled.NeedsCompiler:
                compiled = self._compiled(arguments)
            else:
                self._spent += time.thread_time() - began
                if is_to_order:
                    self._order(arguments)
                    self._next_look = time.monotonic() + _SECONDS_BETWEEN_LOOKS
                return result
        return compiled(*arguments)

    def _compiled(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        if COMPILER_PROCESS.is_relied_on and not self._is_cached(arguments):
            order = self._order(arguments)
            while order in COMPILER_PROCESS.pending:
                PATIENCE.check()
                time.sleep(_WAIT_SECONDS)
        return self._compile(*arguments)

    def _order(self, arguments: tuple[Any, ...]) -> object:
        dispatcher, kinds = self._dispatcher, self._types(arguments)
        with suppress(OSError):
            place = dispatcher._cache.path_for(kinds, dispatcher.targetctx.codegen())
            return COMPILER_PROCESS.order(place, dispatcher.py_func, kinds)
        return None

    def _is_cached(self, arguments: tuple[Any, ...]) -> bool:
        dispatcher, kinds = self._dispatcher, self._types(arguments)
        if kinds in dispatcher.overloads:
            return True
        return dispatcher._cache.read(kinds, dispatcher.targetctx.codegen()) is not None

    def _types(self, arguments: tuple[Any, ...]) -> tuple[Any, ...]:
        typeof = self._dispatcher.typeof_pyval
        return tuple(
            Omitted(each.value) if isinstance(each, OmittedArg) else typeof(each)
            for each in arguments
        )


def _values(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(each.value if isinstance(each, OmittedArg) else each for each in arguments)

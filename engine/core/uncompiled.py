"""A kernel's own code, run by Python: a hundred times slower, but with no wait for the compiler.

Where Python would not do what the compiled code does, as when an integer overflows, it raises. The
call is then undone and left to the compiler, as is one that takes too long.
"""

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np
from numba.extending import is_jitted

from ninefold.engine.core.arrays import Flag

# Arguments are copied, so that the call can be undone. Larger ones are of no small problem.
_MOST_BYTES = 128 * 2**20
# The clock is read after so many loops have begun, and after so many turns of one loop.
_LOOPS_A_LOOK, _TURNS_A_LOOK = 200, 10_000


class NeedsCompiler(Exception):
    """The call's arguments are as they were before it."""


class _Clock(threading.local):
    deadline: float | None = None
    loops = 0


_CLOCK = _Clock()
_TWINS: dict[FunctionType, FunctionType] = {}
_TWINS_LOCK = threading.RLock()


def is_running() -> bool:
    """Whether this thread is inside an uncompiled kernel."""
    return _CLOCK.deadline is not None


def run(function: FunctionType, arguments: tuple[Any, ...], seconds: float) -> Any:
    """What the compiled function would return, within `seconds` of processor time."""
    undo = _undoing(arguments)
    _CLOCK.deadline = time.thread_time() + seconds
    try:
        with np.errstate(all="ignore", over="raise"):
            return _unboxed(twin(function)(*map(_boxed, arguments)))
    except Exception as error:
        undo()
        raise NeedsCompiler(f"{function.__name__}: {error!r}") from error
    finally:
        _CLOCK.deadline = None


def twin(function: FunctionType) -> FunctionType:
    """The same code, among globals that need no compiler and that watch the clock."""
    with _TWINS_LOCK:
        if function not in _TWINS:
            scope: dict[str, Any] = {"range": _watched_range, "float": np.float64}
            code = function.__code__
            code = code.replace(co_consts=tuple(map(_boxed, code.co_consts)))
            _TWINS[function] = FunctionType(
                code, scope, None, function.__defaults__, function.__closure__
            )
            scope.update({name: _stand_in(each) for name, each in function.__globals__.items()})
        return _TWINS[function]


def is_set(flag: Flag) -> bool:
    _count_loop()
    return bool(flag[0])


def _stand_in(value: Any) -> Any:
    if is_jitted(value):
        return twin(value.py_func)
    if value is math:
        return SimpleNamespace(**{name: _stand_in(each) for name, each in vars(math).items()})
    if getattr(value, "__module__", None) == "math":
        return partial(_as_in_c, value)
    return getattr(value, "uncompiled", _boxed(value))


def _as_in_c(function: Callable[..., Any], *arguments: Any) -> Any:
    """Python raises for log(0) and the like, where C and numpy give an infinity or a NaN."""
    try:
        result = function(*arguments)
    except (ValueError, OverflowError):
        with np.errstate(all="ignore"):
            result = getattr(np, function.__name__)(*arguments)
    return _boxed(result)


def _watched_range(*bounds: int) -> Iterable[int]:
    _count_loop()
    turns = range(*bounds)
    return turns if len(turns) <= _TURNS_A_LOOK else _in_stretches(turns)


def _in_stretches(turns: range) -> Iterator[int]:
    for first in range(0, len(turns), _TURNS_A_LOOK):
        _look_at_clock()
        yield from turns[first : first + _TURNS_A_LOOK]


def _count_loop() -> None:
    _CLOCK.loops += 1
    if _CLOCK.loops % _LOOPS_A_LOOK == 0:
        _look_at_clock()


def _look_at_clock() -> None:
    if _CLOCK.deadline is not None and time.thread_time() > _CLOCK.deadline:
        raise TimeoutError


def _undoing(arguments: tuple[Any, ...]) -> Callable[[], None]:
    """A function that puts back all that a kernel can change."""
    arrays, generators, others = [], [], list(arguments)
    for each in others:
        if isinstance(each, tuple):
            others += each
        elif isinstance(each, np.ndarray):
            # A stop flag is another thread's to change.
            if each.flags.writeable and (each.dtype, each.shape) != (np.uint8, (1,)):
                arrays.append(each)
        elif isinstance(each, np.random.Generator):
            generators.append(each.bit_generator)
        elif not (each is None or np.isscalar(each)):
            raise NeedsCompiler(f"a change to a {type(each).__name__} could not be undone")
    if sum(array.nbytes for array in arrays) > _MOST_BYTES:
        raise NeedsCompiler("the problem is not small")
    copies, states = [array.copy() for array in arrays], [each.state for each in generators]

    def undo() -> None:
        for array, copy in zip(arrays, copies, strict=True):
            array[...] = copy
        for generator, state in zip(generators, states, strict=True):
            generator.state = state

    return undo


def _boxed(value: Any) -> Any:
    """Unlike Python's floats, numpy's can be divided by zero."""
    return np.float64(value) if type(value) is float else value


def _unboxed(value: Any) -> Any:
    """Compiled code returns Python's own numbers, never numpy's."""
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_unboxed, value))
    if isinstance(value, list):
        return [*map(_unboxed, value)]
    return value.item() if isinstance(value, np.generic) else value

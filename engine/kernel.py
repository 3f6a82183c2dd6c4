"""The decorator for compiled kernels, and the stop flag as they see it."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import entrypoints, event, types
from numba.extending import intrinsic, is_jitted

from engine.arrays import Flag
from engine.control import WORK_CLOCK

_Function = TypeVar("_Function", bound=Callable[..., Any])
_DRAWS_ON: dict[str, frozenset[str]] = {}


def kernel(function: _Function) -> _Function:
    """Compile on first use: cached on disk, and without the GIL."""
    # numba's cache notices only edits to the kernel's own file. Its key includes the qualified
    # name, so a digest of the files that it draws on, however indirectly, goes there.
    files = {__file__}
    for value in function.__globals__.values():
        if is_jitted(value) and (module := value.py_func.__module__) != function.__module__:
            files |= _DRAWS_ON[module] | {inspect.getfile(value.py_func)}
    _DRAWS_ON[function.__module__] = frozenset(files)
    function.__qualname__ += "_" + _digest(frozenset(files))
    return cast(_Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


@cache
def _digest(files: frozenset[str]) -> str:
    content = b"".join(Path(file).read_bytes() for file in sorted(files))
    return hashlib.sha256(content).hexdigest()[:8]


def _atomic_flag(typing_context: Any, flag: Any) -> Any:
    # A plain load may be hoisted out of a loop and never see the change; an atomic one may not.
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        value = builder.load_atomic(array.data, "monotonic", 1)
        return builder.icmp_unsigned("!=", value, value.type(0))

    return types.boolean(flag), generate


is_set = cast(Callable[[Flag], bool], intrinsic(_atomic_flag))


class _HoldClock(event.Listener):
    def on_start(self, event: Any) -> None:
        WORK_CLOCK.hold()

    def on_end(self, event: Any) -> None:
        WORK_CLOCK.release()


# The lock is held both to compile and to load from the cache.
event.register("numba:compiler_lock", _HoldClock())
# numba leaves these imports to the first call of a kernel, where they would count as its time.
entrypoints.init_all()
numba.typeof(np.zeros(1))

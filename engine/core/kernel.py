"""The decorator for compiled kernels, and the stop flag as they see it."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import entrypoints, event, types
from numba.extending import intrinsic

from ninefold.engine.core import uncompiled
from ninefold.engine.core.arrays import Flag
from ninefold.engine.core.control import WORK_CLOCK
from ninefold.engine.core.first_use import FirstUse
from ninefold.engine.core.kernel_cache import KernelCache

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compiled on first use, cached on disk, and run without the GIL.

    Until it is compiled, Python runs the same code on small problems. So it must mean the same in
    both: see "Kernels" in docs/development.md.
    """
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    compiled._cache = KernelCache(function)
    compiled._compile_for_args = FirstUse(compiled)
    return cast(_Function, compiled)


def _atomic_flag(typing_context: Any, flag: Any) -> Any:
    # A plain load may be hoisted out of a loop and never see the change; an atomic one may not.
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        value = builder.load_atomic(array.data, "monotonic", 1)
        return builder.icmp_unsigned("!=", value, value.type(0))

    return types.boolean(flag), generate


_is_set = intrinsic(_atomic_flag)
_is_set.uncompiled = uncompiled.is_set
is_set = cast(Callable[[Flag], bool], _is_set)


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

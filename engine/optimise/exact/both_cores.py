"""Running kernels side by side."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

# Fixed, and work is split by count rather than by time, so every machine gives the same design.
WORKERS = 2

_Part = TypeVar("_Part")
_Outcome = TypeVar("_Outcome")


@cache
def _helpers(process: int) -> ThreadPoolExecutor:
    """Each process has its own, since a forked one inherits no threads."""
    return ThreadPoolExecutor(WORKERS - 1, "ninefold-search")


def side_by_side(work: Callable[[_Part], _Outcome], parts: Sequence[_Part]) -> list[_Outcome]:
    """`work` on each part: the first on this thread, the others on helpers."""
    others = [_helpers(os.getpid()).submit(work, part) for part in parts[1:]]
    return [work(parts[0]), *(other.result() for other in others)]

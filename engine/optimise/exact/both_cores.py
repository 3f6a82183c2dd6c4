"""Running kernels side by side."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

# Fixed, and work is split by count rather than by time, so every machine gives the same design.
WORKERS = 2

_Part = TypeVar("_Part")
_Outcome = TypeVar("_Outcome")
_HELPERS = ThreadPoolExecutor(WORKERS - 1, "ninefold-search")


def side_by_side(work: Callable[[_Part], _Outcome], parts: Sequence[_Part]) -> list[_Outcome]:
    """`work` on each part: the first on this thread, the others on helpers."""
    others = [_HELPERS.submit(work, part) for part in parts[1:]]
    return [work(parts[0]), *(other.result() for other in others)]

"""Compiled kernels on disk, under a fingerprint of all that was compiled into them.

numba freezes a kernel's globals, and its own cache notices only edits to the kernel's file. This
one is never stale, and never in the way: what cannot be read is compiled again, and what cannot be
written is gone without. It takes the place of numba's `FunctionCache`, and has its methods.
"""

import hashlib
import pickle
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from enum import EnumType
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import caching, compiler, serialize

# Kernels of other versions are kept this long, for someone who goes back and forth between them.
_KEPT_SECONDS = 7 * 86_400
_CHECKSUM_BYTES = 32


class KernelCache(caching.NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        if (payload := self.read(signature, context.codegen())) is None:
            return None
        return compiler.CompileResult._rebuild(context, *pickle.loads(payload))

    def read(self, signature: Any, codegen: Any) -> bytes | None:
        """None unless it is there and whole."""
        try:
            content = self.path_for(signature, codegen).read_bytes()
        except OSError:
            return None
        checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        return payload if hashlib.sha256(payload).digest() == checksum else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # Their addresses hold in this process only.
            return
        payload = serialize.dumps(compiled._reduce())
        with suppress(OSError):
            path = self.path_for(signature, compiled.codegen)
            path.parent.mkdir(parents=True, exist_ok=True)
            draft = path.with_name(f"{uuid.uuid4().hex}.tmp")
            try:
                draft.write_bytes(hashlib.sha256(payload).digest() + payload)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)
            for other in path.parent.glob(f"{self._name()}-*"):
                is_current = f"-{_fingerprint(self._function)}-" in other.name
                if not is_current and other.stat().st_mtime < time.time() - _KEPT_SECONDS:
                    other.unlink()

    def path_for(self, signature: Any, codegen: Any) -> Path:
        """Raises OSError if there is no folder for it."""
        types = getattr(signature, "args", signature)
        setting = numba.__version__, np.__version__, sys.version, codegen.magic_tuple()
        variant = _digest([*map(_type_text, types), repr(setting)])
        return _folder() / f"{self._name()}-{_fingerprint(self._function)}-{variant}.nbi"

    def _name(self) -> str:
        return f"{self._function.__module__.rpartition('.')[2]}.{self._function.__name__}"


@cache
def _folder() -> Path:
    """Where numba is told to; or else beside the code, or in the user's cache folder."""
    if numba.config.CACHE_DIR:
        return Path(numba.config.CACHE_DIR).absolute() / "ninefold"
    try:
        return Path(caching.CompileResultCacheImpl(_digest).locator.get_cache_path())
    except RuntimeError as error:
        raise OSError("no folder can be written") from error


def _digest(texts: list[str]) -> str:
    return hashlib.sha256("\n".join(texts).encode()).hexdigest()[:20]


def _type_text(kind: Any) -> str:
    """numba's own name for a named tuple leaves out its fields, whose order is compiled in."""
    members = [*map(_type_text, getattr(kind, "types", ()))]
    owner = getattr(getattr(kind, "instance_class", None), "__module__", "")
    return repr((str(kind), owner, getattr(kind, "fields", ()), members))


@cache
def _fingerprint(function: FunctionType) -> str:
    """Of its code, and of the constants and kernels that it names, however indirectly."""
    texts, seen = [], [function]
    for each in seen:
        codes = list(_codes(each.__code__))
        texts += [each.__module__, each.__name__, repr(each.__defaults__), *map(_code_text, codes)]
        names = [name for code in codes for name in code.co_names]
        enclosed = [cell.cell_contents for cell in each.__closure__ or ()]
        for value in (*_named(each.__globals__, names), *enclosed):
            # A kernel has a `py_func`, and an intrinsic a `_defn`.
            inner = getattr(value, "py_func", None) or getattr(value, "_defn", None) or value
            if isinstance(inner, FunctionType) and _is_ours(inner.__module__, function):
                if inner not in seen:
                    seen.append(inner)
            else:
                texts.append(_value_text(inner))
    return _digest(texts)


def _is_ours(module: str, function: FunctionType) -> bool:
    return module.partition(".")[0] == function.__module__.partition(".")[0]


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _code_text(code: CodeType) -> str:
    constants = [c for c in code.co_consts if not isinstance(c, CodeType)]
    arguments = code.co_varnames[: code.co_argcount]
    return repr((code.co_code, code.co_names, arguments, constants))


def _named(scope: dict[str, Any], names: list[str]) -> Iterator[Any]:
    """What the names stand for, in the scope and in those of our modules that it holds."""
    package = scope["__name__"].partition(".")[0]
    for name in names:
        if name not in scope:
            continue
        yield (value := scope[name])
        if isinstance(value, ModuleType) and value.__name__.partition(".")[0] == package:
            yield from (vars(value)[name] for name in names if name in vars(value))


def _value_text(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return repr((value.dtype, value.shape, value.tobytes()))
    if isinstance(value, tuple) and any(isinstance(each, np.ndarray | tuple) for each in value):
        return repr((getattr(value, "_fields", ()), [*map(_value_text, value)]))
    if isinstance(value, EnumType):
        return repr(list(value.__members__.items()))
    if isinstance(value, ModuleType) or callable(value):
        fields = getattr(value, "_fields", ()), getattr(value, "_field_defaults", ())
        return repr((getattr(value, "__module__", ""), getattr(value, "__name__", ""), fields))
    return repr(value)

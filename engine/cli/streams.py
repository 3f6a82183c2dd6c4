"""Output that any name fits into, and that a reader may walk away from."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

# Windows has the second for a pipe whose reader has gone.
_CLOSED_PIPE = errno.EPIPE, errno.EINVAL


class _Output:
    """Once its pipe is closed, it swallows the rest: the exit status is the result's alone."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        if isinstance(stream, io.TextIOWrapper):
            # On Windows, a pipe or file would get a code page that lacks most alphabets.
            is_chosen = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if is_chosen else "utf-8", errors="backslashreplace")

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            if error.errno not in _CLOSED_PIPE:
                raise OutputLost(error.strerror) from error
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


class OutputLost(Exception):
    """As on a full disk."""


@contextmanager
def forgiving_streams() -> Iterator[None]:
    # There are none if they were closed before the start.
    out, errors = (cast(TextIO, _Output(s or io.StringIO())) for s in (sys.stdout, sys.stderr))
    with redirect_stdout(out), redirect_stderr(errors):
        yield

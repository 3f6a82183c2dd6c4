"""A second process that compiles kernels into the cache, while this one goes on without them.

An order is a file beside the kernel's place in the cache, and is removed once it is carried out.
It keeps other processes from ordering the same. Their paths are sent down a pipe, and the process
ends when that is closed and it has done them all, so it may outlive a short command.
"""

import importlib
import json
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from ninefold.engine.core.folders import ROOT

# An order this old was left by a process that was killed.
_STALE_SECONDS = 120.0
# The process takes a second to start, so it is kept this long for further orders.
_IDLE_SECONDS = 3.0
_WATCH_SECONDS = 0.05
_NICENESS = 10


def start_python(module: str, function: str, *, is_urgent: bool) -> "subprocess.Popen[bytes]":
    """Calls a function of ours in a process that has no terminal. Raises OSError."""
    if not Path(sys.executable or "").name.lower().startswith("python"):
        raise OSError("Python is embedded in another program")
    script = "import runpy, sys; runpy.run_path(sys.argv[1])['import_checkout']();"
    script += f"from {module} import {function}; {function}()"
    windows_flags = ["CREATE_NO_WINDOW", "CREATE_NEW_PROCESS_GROUP"]
    if not is_urgent:
        windows_flags.append("BELOW_NORMAL_PRIORITY_CLASS")
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", script, ROOT / "main.py"],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=sum(getattr(subprocess, flag, 0) for flag in windows_flags),
    )
    if not is_urgent and sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process.pid, _NICENESS)
    return process


class CompilerProcess:
    def __init__(self) -> None:
        # Whether work waits for this process, rather than compile for itself, as a window's must.
        self.is_relied_on = False
        self.ordered = 0
        self.pending: set[Path] = set()
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def order(self, place: Path, function: Any, types: tuple[Any, ...]) -> Path:
        """The order, which is in `pending` for as long as there is any use in waiting for it."""
        order = place.with_suffix(".order")
        with self._lock, suppress(OSError, pickle.PicklingError):
            is_taken = order.exists() and order.stat().st_mtime > time.time() - _STALE_SECONDS
            if order in self.pending or (is_taken and not self.is_relied_on):
                return order
            order.parent.mkdir(parents=True, exist_ok=True)
            order.write_bytes(pickle.dumps((function.__module__, function.__name__, types)))
            if self._process is None:
                self._process = start_python(__name__, "serve", is_urgent=self.is_relied_on)
                threading.Thread(target=self._watch, args=(self._process,), daemon=True).start()
            assert self._process.stdin is not None
            self._process.stdin.write(json.dumps(str(order)).encode() + b"\n")
            self.pending = self.pending | {order}
            self.ordered += 1
        return order

    def kill(self) -> None:
        with self._lock:
            if self._process is not None:
                self._process.kill()
                self._process.wait()
            self._cancel()

    def _cancel(self) -> None:
        for order in self.pending:
            with suppress(OSError):
                order.unlink()
        self.pending = set()

    def _watch(self, process: "subprocess.Popen[bytes]") -> None:
        last_busy = time.monotonic()
        with process:  # Leaving closes its pipe, and so ends it.
            while True:
                time.sleep(_WATCH_SECONDS)
                with self._lock:
                    self.pending = {order for order in self.pending if order.exists()}
                    if self.pending:
                        last_busy = time.monotonic()
                    if process.poll() is not None or time.monotonic() > last_busy + _IDLE_SECONDS:
                        self._cancel()
                        self._process = None
                        return


COMPILER_PROCESS = CompilerProcess()


def serve() -> None:
    """The latest order first: if anyone is waiting, it is for that one."""
    orders: queue.LifoQueue[Path | None] = queue.LifoQueue()

    # On Windows, a library that looks at stdin as it loads would hang while that is being read.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def listen() -> None:
        with open(pipe, "rb") as lines:
            for line in lines:
                orders.put(Path(json.loads(line)))
        orders.put(None)

    threading.Thread(target=listen, daemon=True).start()
    is_open = True
    while is_open or not orders.empty():
        if (order := orders.get()) is None:
            is_open = False
            continue
        # Whoever needs a kernel that fails here compiles it again, and is told why.
        with suppress(Exception):
            module, name, types = pickle.loads(order.read_bytes())
            getattr(importlib.import_module(module), name).compile(types)
        with suppress(OSError):
            order.unlink()

"""Before a kernel is compiled, Python runs it; both ways must give the same."""

import ast
import json
import os
import subprocess
import sys
import time
from math import inf

import numpy as np
import pytest

from ninefold.engine.core import first_use
from ninefold.engine.core.compiler_process import COMPILER_PROCESS
from ninefold.engine.core.control import Control, Stopped
from ninefold.engine.core.folders import EXAMPLES, ROOT
from ninefold.engine.core.patience import COMPILE_FIRST, PATIENCE
from tests.records import nearly

COUNTING = """
@kernel
def f(total, turns, random):
    for _ in range(turns):
        total[0] += random.random()
"""


@pytest.fixture
def orders(monkeypatch):
    """A first start, with the names of the kernels that are ordered, but no second process."""
    names = []
    monkeypatch.delenv(COMPILE_FIRST)
    monkeypatch.setattr(COMPILER_PROCESS, "order", lambda _, f, types: names.append(f.__name__))
    return names


def test_a_small_call_runs_uncompiled_with_the_arithmetic_of_compiled_code(start, orders):
    source = """
    @kernel
    def g(x): return 1.0 / (x - 1.0)
    @kernel
    def f(x, flag, y=2.0): return g(x), log(x - 1), math.exp(1e3 * y), is_set(flag), flag[0] + 1
    """
    f, flag = start(kernels=source).f, Control().flag
    uncompiled = f(1.0, flag)
    assert (f.signatures, orders) == ([], ["f"])
    with PATIENCE.timed():
        compiled = f(1.0, flag)
    assert len(f.signatures) == 1
    assert uncompiled == compiled == (inf, -inf, inf, False, 1)
    assert [*map(type, uncompiled)] == [*map(type, compiled)]


def test_what_python_would_get_wrong_is_left_to_the_compiler(start, orders):
    f = start(kernels="@kernel\ndef f(a):\n a[1] += 1\n return a[0] * 65536").f
    numbers = np.array([65536, 0], np.int32)
    assert (f(numbers), numbers[1]) == (2**32, 1)


def test_a_large_call_is_undone_and_compiled(start, orders, monkeypatch):
    monkeypatch.setattr(first_use, "ALLOWED_SECONDS", 0.01)
    f, totals = start(kernels=COUNTING).f, np.zeros((2, 1))
    for total in totals:
        f(total, 3_000_000, np.random.default_rng(0))
        assert len(f.signatures) == 1
    assert totals[0] == totals[1]


def test_a_wait_for_the_second_process_can_be_stopped(start, orders, monkeypatch):
    monkeypatch.setattr(first_use, "ALLOWED_SECONDS", 0.0)
    monkeypatch.setattr(COMPILER_PROCESS, "is_relied_on", True)
    monkeypatch.setattr(COMPILER_PROCESS, "pending", {None})
    (control := Control()).stop()
    with PATIENCE.until_stopped(control), pytest.raises(Stopped):
        start(kernels="@kernel\ndef f(): return 1").f()


def test_a_second_process_fills_the_cache(start, tmp_path, monkeypatch):
    monkeypatch.delenv(COMPILE_FIRST)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("ninefold.engine.core.kernel_cache._folder", lambda: tmp_path / "ninefold")
    f = start(kernels="@kernel\ndef f(x): return 2 * x").f
    try:
        assert (f(1), f.signatures) == (2, [])
        while COMPILER_PROCESS.pending:
            time.sleep(0.05)
    finally:
        COMPILER_PROCESS.kill()
    assert start().f(2) == 4
    assert sum(sys.modules["sample.kernels"].f.stats.cache_hits.values()) == 1


def is_truth(node):
    return isinstance(node, ast.Compare | ast.BoolOp) or (
        isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
    )


def differs_uncompiled(node):
    """numba adds truths as numbers, and numpy as "or". Python's ~True is -2."""
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
        return is_truth(node.left) and is_truth(node.right)
    return (
        isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Invert) and is_truth(node.operand)
    )


def test_no_kernel_does_arithmetic_on_truths():
    assert differs_uncompiled(ast.parse("(a > 0) + (b > 0)", mode="eval").body)
    texts = {path: path.read_text(encoding="utf-8") for path in (ROOT / "engine").rglob("*.py")}
    found = [
        f"{path.name}:{node.lineno}"
        for path, text in texts.items()
        if "@kernel" in text
        for function in ast.parse(text).body
        if "kernel" in map(ast.unparse, getattr(function, "decorator_list", ()))
        for node in ast.walk(function)
        if differs_uncompiled(node)
    ]
    assert found == []


# Gives up on a file as soon as a kernel needs the compiler.
WITHOUT_COMPILER = """
import main, os, sys; main.import_checkout()
from ninefold.engine.core import first_use
class Compiling(BaseException): pass
def refuse(*_): raise Compiling
first_use.FirstUse._compiled = refuse
first_use.FirstUse._spent = property(lambda _: 0.0, lambda *_: None)  # Each call starts afresh.
for file in sys.argv[1:]:
    for command in ("solve", "evaluate"):
        sys.argv = ["ninefold", command, file, "--json"]
        try:
            main.main()
        except Compiling:
            print("null")
"""


def is_small(path):
    text = path.read_text(encoding="utf-8")
    return len(json.loads(text)["blocks"]) <= 14 and '"tunable"' not in text


def test_both_ways_agree_on_the_examples(ninefold, tmp_path):
    files = [path for path in sorted(EXAMPLES.rglob("*.rbd")) if is_small(path)]
    (tmp_path / "file").touch()  # No cache can be made below it, so no second process starts.
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "file"), COMPILE_FIRST: "0"}
    command = [sys.executable, "-c", WITHOUT_COMPILER, *files]
    lines = subprocess.check_output(command, cwd=ROOT, env=cold).splitlines()
    runs = [(command, file) for file in files for command in ("solve", "evaluate")]
    uncompiled = dict(zip(runs, map(json.loads, lines), strict=True))
    for command in ("solve", "evaluate"):
        assert uncompiled[command, EXAMPLES / "cooling-water.rbd"] is not None
    assert [*uncompiled.values()].count(None) <= len(runs) // 4
    for run, record in uncompiled.items():
        if record is not None:
            compiled = json.loads(ninefold(*run, "--json")[1])
            assert record | {"seconds": 0} == nearly(compiled | {"seconds": 0}), run

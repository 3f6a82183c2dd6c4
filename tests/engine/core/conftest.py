import importlib
import sys
import textwrap

import pytest

from ninefold.engine.core import kernel_cache

_HEAD = """
import math
from math import log
import numpy as np
from ninefold.engine.core.kernel import is_set, kernel
"""


@pytest.fixture
def cache_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_folder", lambda: tmp_path / "cache")
    return tmp_path / "cache"


@pytest.fixture
def start(tmp_path, monkeypatch, cache_folder):
    """Writes a package's modules, and imports its `kernels` afresh, as a new run would."""
    (folder := tmp_path / "sample").mkdir()
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def forget():
        for name in [name for name in sys.modules if name.partition(".")[0] == "sample"]:
            del sys.modules[name]

    def start(**modules):
        for name, text in modules.items():
            (folder / f"{name}.py").write_text(_HEAD + textwrap.dedent(text), encoding="utf-8")
        forget()
        importlib.invalidate_caches()
        return importlib.import_module("sample.kernels")

    yield start
    forget()

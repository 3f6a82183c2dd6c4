import pytest

from ninefold.engine.core import kernel_cache

DOUBLE = "@kernel\ndef f(x): return 2 * x"
PAIR = "from collections import namedtuple\nPair = namedtuple('Pair', '{}')\nC = Pair(1, 2)"
ENUM = "import enum\nC = enum.IntEnum('C', '{}')"
LONG = "A = np.ones(5000); A[2500] = {}; C = (A, 0)"


def was_loaded(kernel):
    return sum(kernel.stats.cache_hits.values()) == 1


def test_a_kernel_is_compiled_once(start):
    assert start(kernels=DOUBLE).f(2) == 4
    again = start(kernels="# Moved down a line.\n" + DOUBLE).f
    assert again(3) == 6
    assert was_loaded(again)


@pytest.mark.parametrize(
    ("before", "after", "imports", "term"),
    [
        ("C, D = 1, 2", "D, C = 1, 2", "from sample.other import C", "C"),
        ("C = 1", "C = 2", "from sample import other", "other.C"),
        (LONG.format(1), LONG.format(2), "from sample.other import C", "C[0][2500]"),
        (PAIR.format("a b"), PAIR.format("b a"), "from sample.other import C", "C.a"),
        (ENUM.format("a b"), ENUM.format("b a"), "from sample.other import C", "C.a.value"),
        (
            "C = 1\n@kernel\ndef g(): return C",
            "C = 2\n@kernel\ndef g(): return C",
            "from sample.other import g",
            "g()",
        ),
    ],
    ids=["constant", "attribute", "array", "fields", "enum", "callee's constant"],
)
def test_a_change_in_another_module_is_seen(start, before, after, imports, term):
    kernels = f"{imports}\n@kernel\ndef f(): return {term}"
    assert start(kernels=kernels, other=before).f() == 1
    assert start(other=after).f() == 2


def test_the_order_of_an_argument_s_fields_is_seen(start):
    kernels = "from sample.other import C\n@kernel\ndef f(pair): return pair.a"
    for fields, expected in (("a b", 1), ("b a", 2)):
        module = start(kernels=kernels, other=PAIR.format(fields))
        assert module.f(module.C) == expected


def test_kernels_from_one_factory_are_told_apart(start):
    module = start(kernels="def make(c): return kernel(lambda: c)")
    assert (module.make(1)(), module.make(2)()) == (1, 2)


@pytest.mark.parametrize("kept", [0, 20, -100])
def test_an_empty_or_cut_file_is_compiled_again_and_mended(start, cache_folder, kept):
    start(kernels=DOUBLE).f(1)
    (file,) = cache_folder.iterdir()
    file.write_bytes(file.read_bytes()[:kept])
    file.with_suffix(".nbc").write_bytes(b"")
    assert start().f(2) == 4
    mended = start().f
    assert mended(3) == 6
    assert was_loaded(mended)


def test_it_goes_without_a_cache_that_cannot_be_written(start, cache_folder, monkeypatch):
    def nowhere():
        raise OSError("no folder can be written")

    cache_folder.write_bytes(b"a file, where the folder should be")
    assert start(kernels=DOUBLE).f(2) == 4
    monkeypatch.setattr(kernel_cache, "_folder", nowhere)
    assert start().f(3) == 6

import json

import pytest

from tests.fault_trees import model

TREE = model({"both": ("and", "a", "b"), "either": ("or", "a", "b")}, {"a": 0.1, "b": 0.2})


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_tree(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tree.XML").write_text(TREE, encoding="utf-8")


def test_import_evaluate_and_export(ninefold):
    status, out, _ = ninefold("import", "tree.XML", "--top", "both", "-o", "p.rbd", "--json")
    assert (status, json.loads(out)["top"], json.loads(out)["blocks"]) == (0, "both", 2)
    figures = json.loads(ninefold("evaluate", "p.rbd", "--json")[1])
    assert figures["complement"] == pytest.approx(0.02)
    status, out, _ = ninefold("export", "p.rbd", "-o", "back.xml", "--json")
    assert (status, json.loads(out)["complement"]) == (0, figures["complement"])
    assert "basic events: 2" in " ".join(ninefold("import", "back.xml", "-o", "q.rbd")[1].split())


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("tree.XML -o p.rbd", '--top: "both", "either"'),
        ("tree.XML -o p.rbd --top bothh", 'did you mean "both"'),
        ("tree.XML -o p.rbd --top both --sheet A", "is for a table"),
        ("tree.XML -o tree.XML --top both", "would be lost"),
        ("parts.csv -o p.rbd --top both", "is for a fault tree"),
        ("none.xml -o p.rbd", "cannot be read"),
    ],
)
def test_a_refused_import_writes_nothing(ninefold, tmp_path, arguments, words):
    status, _, error = ninefold("import", *arguments.split())
    assert (status, words in error) == (2, True), error
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == [TREE]

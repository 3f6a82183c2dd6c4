import pytest
from PySide6.QtWidgets import QInputDialog

from ninefold.engine.exchange.open_psa.importing import import_tree
from tests.fault_trees import model

EVENTS = {"a": 0.1, "b": 0.2}


def use_menu(user, name, path):
    user.choose_file(path)
    user.window.menus.actions[name].trigger()
    user.wait_for(user.window.fault_trees.worker, lambda: True)


def test_a_chosen_top_gate_is_imported_and_exported_again(user, tmp_path, monkeypatch):
    path = tmp_path / "tree.xml"
    path.write_text(model({"x": ("or", *EVENTS), "y": ("and", *EVENTS)}, EVENTS), encoding="utf-8")
    monkeypatch.setattr(QInputDialog, "getItem", lambda *given, **_: (given[3][1], True))
    use_menu(user, "Import fault tree", path)
    user.settle()
    assert (user.project.name, user.document.is_modified) == ("y", True)
    assert user.window.answer.shown.figures.system.complement == pytest.approx(0.02)
    use_menu(user, "Export fault tree", back := tmp_path / "back.xml")
    assert [block.name for block in import_tree(back)[0].blocks] == ["a", "b"]


def test_a_refused_tree_leaves_the_project_as_it_was(user, tmp_path):
    path, before = tmp_path / "tree.xml", user.project
    path.write_text(model({"odd": ("xor", *EVENTS)}, EVENTS), encoding="utf-8")
    user.window.open_any(path)
    user.wait_for(user.window.fault_trees.worker, lambda: user.asked)
    assert 'gate "odd"' in user.asked[0]
    assert user.project == before

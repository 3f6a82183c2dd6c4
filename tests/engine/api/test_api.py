import json
import pickle
import re
import shutil
import subprocess
import sys
from decimal import Decimal
from html.parser import HTMLParser

import numpy as np
import pytest

import ninefold as nf
from ninefold.engine.api import warm_up
from ninefold.engine.api.from_code import checked
from ninefold.engine.api.runner import Runner
from ninefold.engine.core.folders import EXAMPLES, MANUAL, ROOT
from ninefold.engine.project.design import is_current
from tests.cases import DATA, case, path_of

THREE = path_of("repairable-3")


def test_the_manual_s_code_prints_what_it_says(tmp_path, monkeypatch, capsys):
    page, scope = (MANUAL / "python.md").read_text(encoding="utf-8"), {}
    shutil.copy(EXAMPLES / "cooling-water.rbd", tmp_path)
    monkeypatch.chdir(tmp_path)
    pieces = re.findall(r"```python\n(.*?)```\n\n```text\n(.*?)```", page, re.DOTALL)
    assert len(pieces) == page.count("```python")
    for code, output in pieces:
        exec(code, scope)
        assert capsys.readouterr().out == output
    assert is_current(nf.load("worse-pumps.rbd"))
    assert [name for name in nf.__all__ if not re.search(rf"[`.]{name}\b", page)] == []


@pytest.mark.parametrize(
    ("name", "path", "options", "keywords"),
    [
        ("solve", THREE, ["--limit", "volume=100"], {"limits": {"volume": np.int64(100)}}),
        ("solve", THREE, ["--limit", "volume=1"], {"limits": {"volume": 1}}),
        (
            "solve",
            THREE,
            ["--solver", "ica", "--seed", 4, "--parameter", "repair=false"],
            {"solver": "ica", "seed": 4, "parameters": {"repair": False}},
        ),
        ("evaluate", THREE, ["--cut-sets", 2, "--curves"], {"cut_sets": 2, "curves": True}),
        ("front", path_of("trade-off-4"), [], {}),
    ],
)
def test_a_result_has_the_fields_of_the_json(ninefold, name, path, options, keywords):
    printed = json.loads(ninefold(name, path, *options, "--json")[1])
    result = pickle.loads(pickle.dumps(getattr(nf, name)(nf.load(path), **keywords)))
    assert result.to_dict().keys() == printed.keys() - {"file"}
    for key in printed.keys() - {"file", "seconds"}:
        assert getattr(result, key) == printed[key], key
    assert repr(result).startswith(f"{type(result).__name__}(status='{printed['status']}'")


def test_a_solution_leads_on_to_figures_a_simulation_and_a_report(tmp_path):
    best = nf.solve(case("repairable-3"))
    assert (best.status, best.message) == ("optimal", None)
    assert nf.evaluate(best.project).value == best.value
    estimate = nf.simulate(best.project, time_limit=3)
    assert estimate.exact == best.value == pytest.approx(estimate.value, abs=0.02)
    nf.report(best.project, tmp_path / "a.csv")
    assert "Proven optimal" in (tmp_path / "a.csv").read_text(encoding="utf-8")
    with pytest.raises(AttributeError, match=r"no valeu, but .*value"):
        _ = best.valeu


def test_a_table_is_imported_as_by_the_command_and_nothing_in_silence(ninefold, tmp_path):
    table, saved = tmp_path / "parts.csv", tmp_path / "a.rbd"
    table.write_text("Block,Life,MTTR (h),Cost,Site\nPump,2,96,41,North\n", encoding="utf-8")
    flags = ["--column", "Life=mtbf:years", "--column", "Site=ignore", "--limit", "cost=90"]
    assert ninefold("import", table, "-o", saved, *flags)[0] == 0
    columns = {"Life": "mtbf:years", "Site": "ignore"}
    with pytest.warns(UserWarning, match='Ignored "Site"'):
        project = nf.import_table(table, columns=columns, limits={"cost": 90})
    assert project == nf.load(saved)
    assert nf.solve(project).design["Pump"]["units"] == {"Pump": 2}


def test_a_notebook_shows_a_table_in_which_names_stay_text():
    name, texts = "<b>A & B</b>", []
    project = nf.Project(
        measure="reliability",
        mission_time=1,
        components=[nf.Component("U", life=nf.Fixed(0.9999))],
        blocks=[nf.Block(name, components=["U"], units=(3, 3))],
        links=[("in", name), (name, "out")],
    )
    parser = HTMLParser()
    parser.handle_data = texts.append
    parser.feed(nf.solve(project)._repr_html_())
    assert {"status", "optimal", name, "U: 3", "0.999999999999"} <= {*texts}


def test_bad_input_has_the_message_of_the_command(ninefold, tmp_path):
    text = THREE.read_text(encoding="utf-8")
    (broken := tmp_path / "broken.rbd").write_text(text[:200], encoding="utf-8")
    with pytest.raises(nf.ProjectError) as caught:
        nf.load(broken)
    assert ninefold("solve", broken)[2] == f"ninefold: {caught.value}\n"
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    nf.save(wrong := with_component(nf.load(THREE), repair_rate=-1), broken)
    with pytest.raises(nf.ProjectError) as caught:
        nf.solve(wrong)
    assert ninefold("solve", broken)[2] == f"ninefold: {broken}: {caught.value}\n"
    assert "repair_rate" not in str(caught.value)
    assert "repair_rate" in caught.value.__notes__[0]
    assert "repair_rate" in json.loads(ninefold("solve", broken, "--json")[1])["message"]


def with_component(project, **changes):
    first, *others = project.components
    return nf.replace(project, components=[nf.replace(first, **changes), *others])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: nf.solve(str(THREE)), "expected a Project, not str"),
        (lambda p: nf.solve(p, solver="nsga2"), 'no solver "nsga2".*exact, ica'),
        (lambda p: nf.solve(p, seed=1.5), 'seed: "1.5" is not a whole number'),
        (lambda p: nf.solve(p, time_limit=None), "time_limit: .* not a number above 0"),
        (lambda p: nf.solve(p, limits={"volme": 1}), 'did you mean "volume"'),
        (lambda p: nf.solve(p, limits={"volume": np.nan}), "limits: .*0 or more"),
        (lambda p: nf.solve(p, solver="ga", parameters={"size": 3}), "not one of its parameters"),
        (lambda p: nf.evaluate(p, factor=1), "factor: .*above 1"),
        (lambda p: nf.import_table("none.csv"), "none.csv: cannot be read"),
        (lambda p: nf.import_table("a.csv", rows="all"), '"all" is none of'),
        (lambda p: nf.import_table("a.csv", mission_time=-1), "not a number above 0"),
        (lambda p: nf.front(p), "trade-off"),
        (lambda p: nf.report(p, "a.doc"), "must end in"),
        (lambda p: nf.report(case("nothing-fits"), "a.csv"), "no design to report on"),
        (lambda p: nf.save(p, "no/such/folder.rbd"), "folder.rbd: cannot be written"),
        (lambda p: nf.solve(with_component(p, repair_rate=np.nan)), "rate: NaN is not"),
        (lambda p: nf.solve(with_component(p, life=0.01)), "life: expected an object"),
        (lambda p: nf.solve(with_component(p, use={"cost": len})), '", use, cost: cannot be a'),
        (lambda p: nf.solve(with_component(p, name="Other")), "there is no component"),
    ],
)
def test_bad_input_raises_the_one_exception(call, message):
    with pytest.raises(nf.ProjectError, match=message):
        call(case("repairable-3"))


def test_a_project_from_code_is_the_one_that_its_file_would_give():
    for sample in ("format-1.rbd", "format-2.rbd"):
        assert checked(project := nf.load(DATA / sample)) == project
    project = case("repairable-3")
    loose = with_component(project, life=nf.Fixed(np.float64(0.999)), repair_rate=np.int32(2))
    assert checked(loose).components[0].life.p == Decimal("0.999")
    assert checked(nf.replace(project, links=np.array(project.links))) == project


def test_ctrl_c_stops_the_run_and_ends_a_loop_of_them(monkeypatch):
    def interrupt(runner, future):
        runners.append(runner)
        raise KeyboardInterrupt

    runners = []
    monkeypatch.setattr(Runner, "watch", interrupt)
    with pytest.raises(KeyboardInterrupt):
        nf.solve(case("repairable-3"), solver="ga", parameters={"iterations": 10**6})
    assert runners[0].control.stopped


def test_the_import_is_light():
    script = "import main, sys; main.import_checkout(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert not {"engine", "gui", "PySide6", "numba", "scipy", "ninefold.gui"} & {*loaded}


def test_the_warm_up_reaches_the_kernels_of_each_kind_of_work(tmp_path, monkeypatch):
    done = set()
    for name in ("solve", "evaluate", "simulate", "front"):
        work = getattr(warm_up, name)
        monkeypatch.setattr(warm_up, name, lambda *a, w=work, **k: done.add(type(w(*a, **k))))
    monkeypatch.setattr(warm_up, "EXAMPLES", tmp_path)
    monkeypatch.setattr(warm_up, "_SECONDS", 0.02)
    nf.save(nf.replace(case("repairable-3"), trade_off=("system", "cost")), tmp_path / "a.rbd")
    warm_up.warm_up()
    assert done == {nf.Solution, nf.Evaluation, nf.Estimate, nf.Front}

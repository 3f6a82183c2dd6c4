import pytest

from ninefold.engine.editing.time_unit import in_time_unit
from ninefold.engine.project.file import dumps, load
from tests.cases import DATA, case, study_of

PLANTS = ["generators", "failover", "spares", "safety-function", "total-cost-pool"]


@pytest.mark.parametrize(
    "name", ["cooling-water", "standby-kinds", "rrap-series", "mixed-strategy"]
)
def test_no_figure_changes_with_the_unit(name):
    before, after = (study_of(p).figures for p in (case(name), in_time_unit(case(name), "y")))
    assert after.system.loss == pytest.approx(before.system.loss, rel=1e-9)
    assert after.use == pytest.approx(before.use, rel=1e-12)


@pytest.mark.parametrize("name", PLANTS)
def test_there_and_back_gives_the_same_file(name):
    project = load(DATA / f"plants/{name}.rbd")
    in_days = in_time_unit(project, "d")
    assert in_days.components[0].repair_rate == pytest.approx(
        24 * project.components[0].repair_rate
    )
    assert dumps(in_time_unit(in_days, "h")) == dumps(project)

from random import Random

import pytest

from ninefold.engine.editing import sheets
from ninefold.engine.models.checks import problems
from ninefold.engine.models.choices import reconciled
from ninefold.engine.project.file import dumps, load, loads
from ninefold.engine.project.problems import ProjectError
from ninefold.gui.diagram.looks import looks_of
from ninefold.gui.fields import notation
from ninefold.gui.fields.blocks import block_fields
from ninefold.gui.fields.components import component_fields
from ninefold.gui.fields.demand import demand_fields
from ninefold.gui.fields.design import choice_fields
from ninefold.gui.fields.entry import Place, enter, listed
from ninefold.gui.fields.maintenance import pool_fields
from ninefold.gui.fields.project import economics_fields, goal_fields
from tests.cases import DATA

PLANTS = "generators failover spares voyage pool-trains total-cost-pool safety-function sizes"
TEXTS = [
    *("", "0", "1", "2", "3", "0.5", "5%", "-1", "1e300", "1e-300", "x", "yes", "no", "1,250"),
    *("6 mo", "0 FIT", "40 FIT", "never, 1 y", "2oo3", "1oo2, 2oo3", "SIL 3", "9: 1; 4: 2", "n^2"),
]


def cells_of(project):
    plant = goal_fields(project) + economics_fields(project) + demand_fields()
    lists = [([Place().subject_in(project)], plant)]
    lists.append((listed(project, "components"), component_fields(project, "FIT")))
    lists.append((listed(project, "crew_pools"), pool_fields(project)))
    for trail, sheet in sheets.sheets_of(project):
        lists.append((listed(sheet, "blocks", trail), block_fields(project) + choice_fields()))
    return [
        (subject, field)
        for subjects, fields in lists
        for subject in subjects
        for field in fields
        if field.is_offered(*subject[1:])
    ]


@pytest.mark.parametrize("name", PLANTS.split())
def test_whatever_is_typed_anywhere_is_refused_or_gives_a_project_that_saves(name):
    project, random = load(DATA / f"plants/{name}.rbd"), Random(name)
    for _ in range(60):
        (place, sheet, item), field = random.choice(cells_of(project))
        assert enter(project, place, field, field.typed(sheet, item)) == project
        text = random.choice([*field.choices(sheet, item).values()] or TEXTS)
        try:
            project = reconciled(enter(project, place, field, text))
        except ProjectError:
            continue
        assert loads(dumps(project)) == project, (field.title, text)
        assert looks_of(project, None, False, problems(project))


@pytest.mark.parametrize(
    ("hours", "text"),
    [(8760, "1 y"), (4380, "6 mo"), (2000, "2000 h"), (72, "72 h"), (10 / 3600, "10 s")],
)
def test_a_time_is_written_in_the_unit_in_which_it_is_short(hours, text):
    assert notation.time_text(hours, "h") == text


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (notation.read_times, "2190,4380"),
        (notation.read_votes, "3oo2"),
        (notation.read_votes, "1oo2D"),
        (notation.read_safety_target, "2"),
        (notation.read_safety_target, "0.999"),
        (notation.read_safety_target, "SIL 5"),
    ],
)
def test_what_could_be_misread_is_refused(read, text):
    with pytest.raises(ProjectError):
        read(load(DATA / "plants/safety-function.rbd"), text, None)

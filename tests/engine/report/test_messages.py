import msgspec
import pytest

from ninefold.engine.project import data
from ninefold.engine.project.problems import Problem, ProjectError
from ninefold.engine.report.messages import plain_words

RECORDS = data.Project, data.Component, data.Block, data.Choice, data.CrewPool, data.Economics


def test_no_key_of_the_file_is_shown():
    for key in (field.name for record in RECORDS for field in msgspec.structs.fields(record)):
        problem = Problem("block", "Pumps", key, "is wrong")
        shown = {plain_words(each) for each in (problem, ProjectError(problem), str(problem))}
        assert len(shown) == 1
        assert "_" not in shown.pop()


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (
            ("component", "time_unit", "life", "is needed"),
            'component "time_unit", MTBF or life: is needed',
        ),
        (
            ("block", "B", "crew_use of my_cost", "is odd"),
            'block "B", use by a crew of my_cost: is odd',
        ),
        (("", None, "", "there is no mission_time"), "there is no mission time"),
        (("", None, "", 'unknown key "repair_rate"'), 'unknown key "repair_rate"'),
        (("junction", "J", "k", "is 0"), 'junction "J", inputs needed: is 0'),
    ],
)
def test_names_and_quotes_stay_as_they_are(problem, words):
    assert plain_words(Problem(*problem)) == plain_words(str(Problem(*problem))) == words

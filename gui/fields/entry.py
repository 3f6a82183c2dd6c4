"""Entering text in the fields of an item, with what is out of range turned down."""

from collections.abc import Callable
from typing import Any

from ninefold.engine.project.checks import item_problems
from ninefold.engine.project.data import Project
from ninefold.engine.project.numbers import Mark
from ninefold.gui.fields.field import Field, refuse

# Finds the same item in any later project, whatever it is named by then.
Finder = Callable[[Project], Any]


def enter(
    project: Project, find: Finder, field: Field, text: str, mark: Mark | None = None
) -> Project:
    """Raises ProjectError, whose text is the cause alone."""
    item = find(project)
    if field.write is None or not field.applies(project, item):
        return project
    known = {problem[2:] for problem in item_problems(item)}
    project = field.entered(project, item, text, mark)
    for problem in item_problems(find(project)):
        if problem[2:] not in known:
            raise refuse(problem.cause)
    return project

"""Where an item is, and entering text in its fields, with what is out of range turned down."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from ninefold.engine.editing import sheets
from ninefold.engine.editing.items import renamed
from ninefold.engine.project.checks import item_problems
from ninefold.engine.project.data import Project
from ninefold.engine.project.numbers import Mark
from ninefold.engine.report.messages import plain_words
from ninefold.gui.fields.field import Field, refuse

Listing = Literal["", "resources", "components", "crew_pools", "assemblies", "blocks", "junctions"]


class Place(NamedTuple):
    """By position, so that it finds the item whatever that is named. By default, the project."""

    listing: Listing = ""
    position: int = 0
    trail: sheets.Trail = ()

    def item_on(self, sheet: Project) -> Any:
        return getattr(sheet, self.listing)[self.position] if self.listing else sheet

    def subject_in(self, project: Project) -> "Subject":
        sheet = sheets.sheet_of(project, self.trail)
        return Subject(self, sheet, self.item_on(sheet))


class Subject(NamedTuple):
    """What a form, or a table's row, is about."""

    place: Place
    sheet: Project
    item: Any

    @property
    def path(self) -> str:
        return sheets.path_of(self.place.trail, self.item.name)


def listed(sheet: Project, listing: Listing, trail: sheets.Trail = ()) -> Iterator[Subject]:
    for position, item in enumerate(getattr(sheet, listing)):
        yield Subject(Place(listing, position, trail), sheet, item)


def named(
    sheet: Project, listing: Listing, name: str | None, trail: sheets.Trail = ()
) -> Subject | None:
    names = [item.name for item in getattr(sheet, listing)]
    if name not in names:
        return None
    place = Place(listing, names.index(name), trail)
    return Subject(place, sheet, place.item_on(sheet))


def enter(
    project: Project, place: Place, field: Field, text: str, mark: Mark | None = None
) -> Project:
    """Raises ProjectError, whose text is the cause alone."""
    _, sheet, item = place.subject_in(project)
    if field.write is None or not field.is_offered(sheet, item):
        return project
    if field.write is renamed:  # Other sheets, and their designs, may refer to it.
        return renamed(project, item, text, place.trail)
    known = {problem[2:] for problem in item_problems(item)}
    after = field.entered(sheet, item, text, mark)
    for problem in item_problems(place.item_on(after)):
        if problem.is_error and problem[2:] not in known:
            raise refuse(plain_words(problem._replace(kind="", name=None, key="")))
    return sheets.within(project, place.trail, lambda _: after)

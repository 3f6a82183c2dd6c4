"""The rows of a table: what they are about, what their cells say, and their order."""

from ninefold.engine.editing import sheets
from ninefold.engine.project.data import Project
from ninefold.gui.fields.entry import Listing, Place, Subject, listed
from ninefold.gui.fields.field import Field


def subjects_of(project: Project, listing: Listing) -> list[Subject]:
    """Blocks are listed at every depth, without their mirrors."""
    if listing != "blocks":
        return list(listed(project, listing))
    every = (listed(sheet, listing, trail) for trail, sheet in sheets.sheets_of(project))
    return [subject for each in every for subject in each if subject.item.same_as is None]


def cell_text(field: Field, subject: Subject) -> str:
    return field.by_path(subject.path) if field.by_path else field.shown(*subject[1:])


def rank(field: Field, subject: Subject) -> tuple[int, float, str]:
    """Numbers, then texts with their numbers in order, then what is empty."""
    value = field.read(*subject[1:]) if field.is_offered(*subject[1:]) else None
    if field.by_path:
        value = field.by_path(subject.path)
    if isinstance(value, str):
        words = value.casefold().split()
        return 1, 0.0, " ".join(word.zfill(9 * word.isdigit()) for word in words)
    return (2, 0.0, "") if value is None else (0, float(value), "")


def followed_places(places: list[Place], before: Project, after: Project) -> list[Place]:
    """After a block was renamed, which the trails of those inside it name."""
    trails = {place.trail for place in places}
    new = {trail: sheets.followed(before, after, trail) for trail in trails}
    return [place._replace(trail=new[place.trail]) for place in places]

"""The end of an import: what was ignored, and what the rows became."""

from collections import defaultdict

from ninefold.engine.core.formats import counted
from ninefold.engine.exchange.tables.lines import Table
from ninefold.engine.exchange.tables.remarks import quoted, rows_text
from ninefold.engine.project.data import Block, Project


def units_in(project: Project) -> int:
    """With the fewest units and copies that each block allows."""
    held: dict[str | None, int] = {None: 1}

    def count(blocks: tuple[Block, ...]) -> int:
        return sum(block.unit_range[0] * held[block.assembly] for block in blocks)

    for assembly in project.assemblies:  # An import lists the inner ones first.
        held[assembly.name] = count(assembly.blocks)
    return count(project.blocks)


def summary_of(table: Table, project: Project, used: set[int]) -> list[str]:
    sheet, lines = table.sheet, list(table.remarks.summary)
    by_reason = defaultdict(list)
    for index, column in enumerate(table.columns):
        if column.role == "ignore" and (column.header or column.reason):
            by_reason[column.reason or "as you asked"].append(sheet.title(index))
    lines += [f"Ignored {quoted(titles, 12)}: {reason}." for reason, titles in by_reason.items()]
    if notes := [column.header for column in table.columns if column.role == "notes"]:
        lines.append(f"Kept only as notes: {quoted(notes, 12)}.")
    if unknown := [
        c.header for c in table.columns if c.role == "resource" and not (c.sense or c.is_given)
    ]:
        lines.append(f"Not known, and taken as resources: {quoted(unknown, 12)}.")
    last_title = sheet.titles[-1].number if sheet.titles else 0
    if sheet.titles:
        lines.append(f"Ignored {rows_text(row.number for row in sheet.titles)}: above the headers.")
    if sheet.repeated_headers:
        lines.append(f"Ignored {rows_text(sheet.repeated_headers)}: the headers again.")
    hidden = [row for row in sheet.grid.rows if row.is_hidden and row.number > last_title]
    if unused := {row.number for row in sheet.rows + sheet.comments + hidden} - used:
        lines.append(f"Ignored {rows_text(unused)}.")
    if sheet.grid.other_sheets:
        lines.append(f"Not read: the sheets {quoted(sheet.grid.other_sheets)}.")
    blocks = [b for diagram in project.diagrams for b in diagram.blocks]
    if choosing := [block.name for block in blocks if len(block.components) > 1]:
        lines.append(f"One candidate is chosen for {quoted(choosing)} (--rows series).")
    if table.has("quantity") and not table.has("k", "vote", "capacity"):
        lines.append("With no k, all the units of a row are needed.")
    made = counted(sum(block.assembly is None for block in blocks), "block")
    if project.assemblies:
        made += f" and {counted(len(project.assemblies), 'assembly', 'assemblies')}"
    units = counted(units_in(project), "unit")
    return [*lines, f"{counted(len(used), 'row')} became {made} in series, with {units}."]

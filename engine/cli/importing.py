"""`import`."""

from pathlib import Path

from ninefold.engine.cli.fault_trees import is_tree_import, run_tree_import
from ninefold.engine.cli.job import DONE, Job
from ninefold.engine.core.formats import counted
from ninefold.engine.exchange.tables.importing import Imported, import_table
from ninefold.engine.exchange.tables.remarks import READINGS
from ninefold.engine.exchange.tables.roles import AMOUNTS, ROLES
from ninefold.engine.models.checks import problems
from ninefold.engine.project.file import save
from ninefold.engine.report.parts import Section, Table

_MOST_PROBLEMS = 3


def run_import(job: Job) -> int:
    if is_tree_import(job):
        return run_tree_import(job)
    options, source = job.options, Path(job.file)
    imported = import_table(
        source,
        sheet=options.sheet,
        encoding=options.encoding,
        columns=dict(options.column),
        readings={key: answer for key in READINGS if (answer := getattr(options, key))},
        mission_time=options.mission_time,
        demand=options.demand,
    )
    for table in (source, options.demand):
        if isinstance(table, Path):
            job.require_other_output(table, "the table itself")
    project = job.with_limits(imported.project)
    with job.writing() as path:
        save(project, path)
    faults = [f"before it can be solved: {problem}" for problem in problems(project)]
    if (more := len(faults) - _MOST_PROBLEMS) > 0:
        faults[_MOST_PROBLEMS:] = [f"and {more:,} more such"]
    job.warn(warnings := imported.warnings + faults)
    counts = {"blocks": len(project.blocks), "components": len(project.components)}
    wrote = f"Wrote {path}, with {counted(len(project.components), 'component')}."
    job.tell(
        lambda: {
            "status": "imported",
            "output": str(path),
            **counts,
            "rows": len(imported.rows),
            "units": imported.units,
            "resources": [resource.name for resource in project.resources],
            "warnings": warnings,
            "summary": imported.summary,
        },
        lambda: [Section("", [_columns_taken(imported), wrote, *imported.summary])],
    )
    return DONE


def _columns_taken(imported: Imported) -> Table:
    rows = [
        (c.header, f"{ROLES[c.role].label} {c.name if c.role in AMOUNTS else ''}", c.unit)
        for c in imported.columns
        if c.role not in ("ignore", "notes")
    ]
    return Table(("Column", "Taken as", "Unit"), rows).without_blanks()

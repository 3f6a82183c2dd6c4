"""`import`."""

from pathlib import Path

from msgspec.structs import replace

from ninefold.engine.cli.fault_trees import is_tree_import, run_tree_import
from ninefold.engine.cli.job import DONE, Job
from ninefold.engine.exchange.tables.build import build_project
from ninefold.engine.exchange.tables.columns import guess_columns
from ninefold.engine.exchange.tables.headers import ROLES
from ninefold.engine.exchange.tables.sheet import read_sheet
from ninefold.engine.models.checks import problems
from ninefold.engine.project.file import save
from ninefold.engine.project.problems import refusal
from ninefold.engine.report.parts import Section, Table


def run_import(job: Job) -> int:
    if is_tree_import(job):
        return run_tree_import(job)
    options, source = job.options, Path(job.file)
    sheet = read_sheet(source, options.encoding, options.sheet)
    if options.output.exists() and options.output.samefile(source):
        raise refusal("-o", None, "", "is the table itself, which would be lost")
    columns = guess_columns(sheet)
    project, remarks = build_project(sheet, columns, options.decimal)
    if options.mission_time:
        project = replace(project, measure="reliability", mission_time=options.mission_time)
    project = job.with_limits(project)
    with job.writing() as path:
        save(project, path)
    faults = [f"before it can be solved: {problem}" for problem in problems(project)]
    warnings = remarks + faults[:3] + [f"and {len(faults) - 3:,} more such"] * (len(faults) > 3)
    job.warn(warnings)
    counts = {"blocks": len(project.blocks), "components": len(project.components)}
    resources = [resource.name for resource in project.resources]
    rows = [
        (c.header, f"{ROLES[c.role]} {c.name if c.role in ('resource', 'crew') else ''}", c.unit)
        for c in columns
        if c.header
    ]
    wrote = f"Wrote {path}: " + ", ".join(f"{count:,} {kind}" for kind, count in counts.items())
    job.tell(
        lambda: {
            "status": "imported",
            "output": str(path),
            **counts,
            "resources": resources,
            "warnings": warnings,
        },
        lambda: [
            Section("", [Table(("Column", "Taken as", "Unit"), rows).without_blanks(), wrote])
        ],
    )
    return DONE

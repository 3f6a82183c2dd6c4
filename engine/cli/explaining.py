"""`evaluate`, `simulate` and `report`."""

from collections.abc import Iterator
from pathlib import Path

from msgspec.structs import replace

from ninefold.engine.api import operations, records
from ninefold.engine.api.findings import Findings
from ninefold.engine.cli.job import DONE, NO_DESIGN, Job
from ninefold.engine.cli.summary import curves_section, evaluation_sections, summary_section
from ninefold.engine.project.data import Project
from ninefold.engine.report.parts import Section
from ninefold.engine.report.trials import simulation_section
from ninefold.engine.simulation.estimate import Effort


def run_evaluate(job: Job) -> int:
    project, options = job.project(), job.options
    asked = operations.Asked(
        options.why, options.factor, options.cut_sets, options.curves, options.at
    )
    found = operations.evaluate(job, project, asked)
    job.warn(found.evaluation.warnings)
    job.tell(lambda: records.of_findings(found), lambda: list(_sections(project, found)))
    return DONE


def _sections(project: Project, found: Findings) -> Iterator[Section]:
    study = found.evaluation.study
    remarks = [] if project.design else [f"{operations.NO_STORED_DESIGN.capitalize()}."]
    yield summary_section(project, study.figures, remarks)
    yield from evaluation_sections(found)
    for key, curves in found.curves.items():
        yield curves_section(project, key, curves)
    if found.reasons is not None:
        from ninefold.engine.report.reasons import reason_sections

        yield from reason_sections(study, found.reasons)


def run_simulate(job: Job) -> int:
    project, options = job.project(), job.options
    effort = Effort(options.seed, options.time_limit, options.first_come)
    simulation = operations.simulate(job, project, effort)
    job.warn(simulation.warnings)
    job.tell(
        lambda: records.of_simulation(simulation),
        lambda: [
            simulation_section(
                project, simulation.exact, [simulation.estimate], first_come=effort.first_come
            )
        ],
    )
    return DONE


def run_report(job: Job) -> int:
    options = job.options
    solved = operations.with_design(job, job.project(), options.time_limit)
    if not isinstance(solved, Project):
        job.tell(lambda: records.of_result(solved), lambda: [Section("", [solved.message])])
        return NO_DESIGN
    project = replace(
        solved,
        author=options.author or solved.author,
        checked_by=options.checked_by or solved.checked_by,
        revision=options.revision or solved.revision,
    )
    name, path = Path(job.file).stem, options.output
    write = operations.report_writer(job, project, name, path, options.factor, job.paint)
    with job.writing():
        write()
    job.tell(
        lambda: {"status": "written", "output": str(path)},
        lambda: [Section("", [f"Wrote {path}."])],
    )
    return DONE

"""`solve` and `front`."""

from ninefold.engine.api import operations, records
from ninefold.engine.cli.job import DONE, NO_DESIGN, Job
from ninefold.engine.cli.summary import summary_section
from ninefold.engine.core import formats
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.project.file import save
from ninefold.engine.report import wording
from ninefold.engine.report.parts import Section
from ninefold.engine.report.sheets import write_sections
from ninefold.engine.report.trade_off import front_section, front_table


def _settings(job: Job) -> Settings:
    options = job.options
    return Settings(options.solver, options.seed, options.time_limit, dict(options.parameter))


def run_solve(job: Job) -> int:
    project = job.project()
    result = operations.solve(job, project, _settings(job))
    job.warn(result.warnings)
    if job.options.output and result.figures:
        with job.writing() as path:
            save(result.stored_in(project), path)
    verdict = wording.verdict_text(result.status, result.gap, project)
    verdict += f", in {formats.duration_text(result.seconds)}."
    lines = [result.message, verdict if result.figures else ""]
    job.tell(
        lambda: records.of_result(result), lambda: [summary_section(project, result.figures, lines)]
    )
    return DONE if result.figures else NO_DESIGN


def run_front(job: Job) -> int:
    project = job.project()
    front = operations.front(job, project, _settings(job))
    if job.options.output and len(front):
        table = front_table(project, front, range(len(front)), with_designs=True)
        with job.writing() as path:
            write_sections(path, [Section("Trade-off", [table])])
    job.tell(
        lambda: records.of_front(front), lambda: [front_section(project, front, in_full=False)]
    )
    return DONE if len(front) else NO_DESIGN

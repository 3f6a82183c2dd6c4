"""`solve` and `front`."""

from engine import text
from engine.cli import records
from engine.cli.job import DONE, NO_DESIGN, Job
from engine.cli.summary import summary_section
from engine.project.file import save
from engine.report.parts import Section
from engine.report.sheets import write_sections
from engine.report.trade_off import front_section, front_table
from engine.solvers.interface import Settings


def _settings(job: Job) -> Settings:
    options = job.options
    return Settings(options.solver, options.seed, options.time_limit, dict(options.parameter))


def run_solve(job: Job) -> int:
    project = job.project()
    from engine.solvers.solve import solve

    result = job.wait_for(lambda post: solve(project, _settings(job), job.control, post))
    job.warn(result.warnings)
    if job.options.output and result.figures:
        with job.writing() as path:
            save(result.stored_in(project), path)
    verdict = text.verdict_text(result.status, result.gap, project)
    verdict += f", in {text.duration_text(result.seconds)}."
    lines = [result.message, verdict if result.figures else ""]
    job.tell(
        lambda: records.of_result(result), lambda: [summary_section(project, result.figures, lines)]
    )
    return DONE if result.figures else NO_DESIGN


def run_front(job: Job) -> int:
    project = job.project()
    from engine.fronts.solve import find_front

    front = job.wait_for(
        lambda post: find_front(
            project, _settings(job), job.control, lambda found: post(f"{len(found):,} points")
        )
    )
    if job.options.output and len(front):
        table = front_table(project, front, range(len(front)), with_designs=True)
        with job.writing() as path:
            write_sections(path, [Section("Trade-off", [table])])
    job.tell(
        lambda: records.of_front(front), lambda: [front_section(project, front, in_full=False)]
    )
    return DONE if len(front) else NO_DESIGN

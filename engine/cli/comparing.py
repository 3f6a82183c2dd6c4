"""`compare` and `tune`."""

from ninefold.engine.api import records
from ninefold.engine.cli.job import DONE, NO_DESIGN, Job
from ninefold.engine.optimise.comparison.compare import compare
from ninefold.engine.optimise.comparison.tune import tune
from ninefold.engine.optimise.settings import FRONT_SOLVERS, SOLVERS
from ninefold.engine.project.problems import refusal
from ninefold.engine.report.sheets import write_sections
from ninefold.engine.report.trials import comparison_sections, tuning_section


def run_compare(job: Job) -> int:
    project, options = job.project(), job.options
    named = list(dict.fromkeys(options.solver))
    if named and not any(kind.keys() >= {*named} for kind in (SOLVERS, FRONT_SOLVERS)):
        raise refusal(
            "--solver",
            None,
            "",
            "solvers for one objective cannot be compared with those for fronts",
        )
    of_fronts = not SOLVERS.keys() >= {*named} or (
        project.trade_off is not None and {*named} <= {"exact"}
    )
    solvers = named or list(FRONT_SOLVERS if of_fronts else SOLVERS)
    given = project, solvers, options.runs, options.time_limit, job.control
    comparison = job.wait_for(lambda post: compare(*given, post, of_fronts=of_fronts))
    sections = comparison_sections(project, comparison)
    if options.output:
        with job.writing() as path:
            write_sections(path, sections)
    job.tell(lambda: records.of_comparison(comparison), lambda: sections)
    return DONE if comparison.fronts or any(s.found for s in comparison.standings) else NO_DESIGN


def run_tune(job: Job) -> int:
    project, options = job.project(), job.options
    tuning = job.wait_for(
        lambda post: tune(
            project, options.solver, options.runs, options.time_limit, job.control, post
        )
    )
    job.tell(
        lambda: {"status": "tuned", **records.of_data(tuning)}, lambda: [tuning_section(tuning)]
    )
    return DONE

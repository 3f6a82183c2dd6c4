"""`evaluate`, `simulate` and `report`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from ninefold.engine.analysis import curves
from ninefold.engine.analysis.cut_sets import leading_cut_sets
from ninefold.engine.analysis.details import block_details, system_details
from ninefold.engine.analysis.evaluate import evaluate
from ninefold.engine.analysis.study import Study
from ninefold.engine.cli import records
from ninefold.engine.cli.job import DONE, NO_DESIGN, Job
from ninefold.engine.cli.summary import curves_section, summary_section
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.project.data import Project
from ninefold.engine.project.disk import write_atomically
from ninefold.engine.report import figures
from ninefold.engine.report.parts import Diagram, Section
from ninefold.engine.report.sheets import SHEET_WRITERS
from ninefold.engine.report.trials import simulation_section

_NO_DESIGN = "the file holds no design, so each block has its smallest"


def run_evaluate(job: Job) -> int:
    project, options = job.project(), job.options

    def work(post: Callable[[float], None]) -> tuple[dict[str, Any], list[Section]]:
        evaluation = evaluate(project, job.control)
        study = evaluation.study
        job.warn(evaluation.warnings)
        system, blocks = system_details(study, evaluation.mean_times), block_details(study)
        record = records.of_evaluation(evaluation, system, blocks)
        sections = [
            summary_section(
                project, study.figures, [f"{_NO_DESIGN.capitalize()}."] * (not project.design)
            ),
            figures.system_section(project, system),
            figures.blocks_section(project, blocks),
            figures.importance_section(blocks),
            *([figures.states_section(blocks)] if project.measure == "availability" else []),
        ]
        if options.cut_sets:
            record["cut_sets"] = records.of_data(cuts := leading_cut_sets(study, options.cut_sets))
            sections.append(figures.cut_sets_section(system, cuts))
        if options.curves:
            for key, found in (
                ("reliability", curves.reliability_curves(study, system.figures["mttf"])),
                ("unavailability", curves.unavailability_curves(study)),
            ):
                record[key] = None if isinstance(found, str) else records.of_data(found)
                record["notes"] |= {key: found} if isinstance(found, str) else {}
                sections.append(curves_section(project, key, found))
        if options.why:
            from ninefold.engine.report.reasons import find_reasons, reason_sections

            record["why"] = records.of_reasons(reasons := find_reasons(study, options.factor, post))
            sections += reason_sections(study, reasons)
        return record, sections

    record, sections = job.wait_for(work)
    job.tell(lambda: record, lambda: sections)
    return DONE


def run_simulate(job: Job) -> int:
    from ninefold.engine.simulation.simulate import simulate

    project, options = job.project(), job.options
    study = job.wait_for(lambda _: Study(project, job.control))
    job.warn([*study.warnings, *[_NO_DESIGN] * (not project.design)])
    estimate = job.wait_for(
        lambda post: simulate(
            study, options.seed, options.time_limit, lambda e: post(f"{e.failures:,} failures")
        )
    )
    exact = study.figures.goal
    job.tell(
        lambda: records.of_estimate(estimate, exact),
        lambda: [simulation_section(project, exact, [estimate])],
    )
    return DONE


def run_report(job: Job) -> int:
    from ninefold.engine.optimise.solve import solve
    from ninefold.engine.report.compose import compose

    project: Project = job.project()
    options, suffix = job.options, job.options.output.suffix.lower()
    if project.design is None:
        settings = Settings(time_limit=options.time_limit)
        result = job.wait_for(lambda post: solve(project, settings, job.control, post))
        if result.figures is None:
            job.tell(lambda: records.of_result(result), lambda: [Section("", [result.message])])
            return NO_DESIGN
        project = result.stored_in(project)
    project = replace(project, author=options.author or project.author)
    if suffix in (".svg", ".png"):
        diagram = Diagram(project, job.wait_for(lambda _: Study(project, job.control)).figures)
        with job.writing() as path:
            job.paint(diagram, path)
    else:
        given, writer = (
            (project, Path(job.file).stem, options.factor, job.control),
            SHEET_WRITERS.get(suffix),
        )
        report = job.wait_for(lambda post: compose(*given, post, is_for_pages=writer is None))
        with job.writing() as path:
            write_atomically(path, writer(report)) if writer else job.paint(report, path)
    job.tell(
        lambda: {"status": "written", "output": str(path)},
        lambda: [Section("", [f"Wrote {path}."])],
    )
    return DONE

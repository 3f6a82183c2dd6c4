"""A whole report, from a project."""

from collections.abc import Callable, Sequence
from datetime import date

from ninefold.engine.analysis.cut_sets import leading_cut_sets
from ninefold.engine.analysis.details import block_details, system_details
from ninefold.engine.analysis.study import Study
from ninefold.engine.core.control import Control
from ninefold.engine.optimise.fronts.front import Front
from ninefold.engine.optimise.fronts.solve import find_front
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.project.data import Project
from ninefold.engine.project.design import is_current
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.report import figures
from ninefold.engine.report.answer import answer_section, design_table, run_section, use_table
from ninefold.engine.report.inputs import assumptions_section, input_sections
from ninefold.engine.report.parts import Diagram, Report, Section
from ninefold.engine.report.reasons import find_reasons, reason_sections
from ninefold.engine.report.trade_off import front_section

_CUT_SETS, _SECONDS_FOR_A_FRONT = 10, 15.0


def figure_sections(study: Study, cut_sets: int, focus: Sequence[str] = ()) -> list[Section]:
    project, system, blocks = study.project, system_details(study), block_details(study)
    sections = [
        figures.system_section(project, system),
        figures.blocks_section(project, blocks),
        figures.importance_section(blocks),
        *figures.curve_sections(study, system, blocks, focus),
    ]
    if project.measure == "availability":
        sections.append(figures.states_section(blocks))
    if cut_sets:
        sections.append(figures.cut_sets_section(system, leading_cut_sets(study, cut_sets)))
    return sections


def compose(
    project: Project,
    name: str,
    factor: float,
    control: Control,
    on_progress: Callable[[float], None],
    *,
    front: Front | None = None,
    is_for_pages: bool = True,
) -> Report:
    """Of the stored design. `name` is the title if the project has none."""
    study, run = Study(project, control), project.run if is_current(project) else None
    answer = answer_section(project, study.figures, run)
    notes = [line for line in project.notes.splitlines() if line.strip()]
    sections = [
        answer._replace(parts=[*answer.parts, *(f"Warning: {w}." for w in study.warnings[:10])]),
        *([Section("Notes", notes)] if notes else []),
        Section("Diagram", [Diagram(project, study.figures), _LEGEND]),
        Section("Design", [design_table(project, study.figures)]),
        *(
            [Section("Use of limits", [use_table(project, study.figures)])]
            if project.resources
            else []
        ),
        *reason_sections(study, find_reasons(study, factor, lambda done: on_progress(0.8 * done))),
        *figure_sections(study, _CUT_SETS),
    ]
    if project.trade_off:
        try:
            front = front or find_front(
                project, Settings(time_limit=_SECONDS_FOR_A_FRONT), control.child()
            )
            sections.append(front_section(project, front, in_full=not is_for_pages))
        except ProjectError as error:
            sections.append(Section("Trade-off", [f"There is no front: {error}."]))
    control.check()
    sections += [
        run_section(project, run),
        assumptions_section(project, study.design),
        *input_sections(project),
    ]
    byline = " · ".join(filter(None, (project.author, date.today().isoformat())))
    return Report(project.name or name, byline, sections)


_LEGEND = "Solid marks are needed units, pale ones running spares, and hollow ones waiting spares."

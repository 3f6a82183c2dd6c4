"""How the design was found, in enough detail to repeat it."""

from collections.abc import Iterator

from ninefold.engine import VERSION
from ninefold.engine.core import formats
from ninefold.engine.optimise.settings import ALL_SOLVERS
from ninefold.engine.project.data import Project, Run
from ninefold.engine.report import wording
from ninefold.engine.report.charts import convergence_chart
from ninefold.engine.report.parts import Part, Section, Table
from ninefold.engine.report.subject import Subject, Topic

_TITLE = "How it was found"


def _rows(project: Project, run: Run) -> Iterator[tuple[str, str]]:
    solver = ALL_SOLVERS.get(run.solver or "")  # A later release may have had others.
    yield "Program", f"Ninefold {run.version}"
    yield "Solver", solver.label if solver else run.solver or ""
    if run.seed is not None:
        yield "Seed", str(run.seed)
    labels = {each.key: each.label for each in solver.parameters} if solver else {}
    for key, value in run.parameters.items():
        text = ("yes" if value else "no") if isinstance(value, bool) else str(value)
        yield labels.get(key, key), text
    yield "Status", wording.verdict_text(run.status, run.gap, project)
    if run.bound is not None:
        bound = f"{run.bound:.15g}"
        yield "Bound", f"no design does better than {bound}"
    if run.seconds is not None:
        yield "Time", formats.duration_text(run.seconds)
    yield "Fingerprint of the inputs", run.digest or ""


def _sections(subject: Subject) -> Iterator[Section]:
    project, run = subject.project, subject.run
    if run is None:
        yield Section(_TITLE, [f"The design was given. Its figures are by Ninefold {VERSION}."])
        return
    parts: list[Part] = [Table(("Item", "Value"), list(_rows(project, run)))]
    # With a single point, there is no course to show.
    if len(run.convergence) > 1 and (chart := convergence_chart(project, run.convergence)).series:
        parts.append(chart)
    yield Section(_TITLE, parts)


TOPIC = Topic(reasons=_sections)

"""`import` of a fault tree, and `export`."""

from pathlib import Path

from ninefold.engine.cli.job import DONE, Job
from ninefold.engine.core.formats import complement_text
from ninefold.engine.exchange.open_psa.importing import SUFFIXES, import_tree
from ninefold.engine.exchange.open_psa.writing import tree_text
from ninefold.engine.project.disk import write_atomically
from ninefold.engine.project.file import save
from ninefold.engine.project.problems import refusal
from ninefold.engine.report.parts import Section

_TABLE_FLAGS = ("sheet", "decimal", "encoding")


def is_tree_import(job: Job) -> bool:
    is_tree = Path(job.file).suffix.lower() in SUFFIXES
    if job.options.top is not None and not is_tree:
        raise refusal("--top", None, "", f"is for a fault tree, a file ending in {SUFFIXES[0]}")
    return is_tree


def run_tree_import(job: Job) -> int:
    options = job.options
    for flag in _TABLE_FLAGS:
        if getattr(options, flag) is not None:
            raise refusal(f"--{flag}", None, "", "is for a table, and this is a fault tree")
    job.require_other_output(Path(job.file), "the file that is read")
    project, remarks = job.wait_for(
        lambda _: import_tree(Path(job.file), options.top, options.mission_time, job.control)
    )
    project = job.with_limits(project)
    with job.writing() as path:
        save(project, path)
    job.warn(remarks)
    events, assemblies = len(project.components), len(project.assemblies)
    record = {
        "status": "imported",
        "output": str(path),
        "top": project.name,
        "blocks": sum(len(diagram.blocks) for diagram in project.diagrams),
        "components": events,
        "assemblies": assemblies,
        "resources": [resource.name for resource in project.resources],
        "warnings": remarks,
    }
    counts = f"basic events: {events:,}; assemblies: {assemblies:,}"
    wrote = f'Wrote {path} from the gate "{project.name}" ({counts})'
    job.tell(lambda: record, lambda: [Section("", [wrote])])
    return DONE


def run_export(job: Job) -> int:
    # Here, so that `import` does not wait for the kernels to load.
    from ninefold.engine.analysis.fault_tree import fault_tree_of
    from ninefold.engine.analysis.study import Study

    job.require_other_output(Path(job.file), "the file that is read")
    project = job.project()
    study = job.wait_for(lambda _: Study(project, job.control, exact_only=True))
    text = tree_text(fault_tree_of(study), project.name or Path(job.file).stem)
    with job.writing() as path:
        write_atomically(path, text.encode())
    job.warn(study.warnings)
    complement = study.figures.system.complement
    record = {
        "status": "exported",
        "output": str(path),
        "complement": complement,
        "warnings": list(study.warnings),
    }
    wrote = f"Wrote {path}. Its top event has the probability {complement_text(complement, 6)}"
    job.tell(lambda: record, lambda: [Section("", [wrote])])
    return DONE

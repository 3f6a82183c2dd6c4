"""Runs a command on each of its files. A command imports what it needs only when it runs."""

from importlib import import_module

from ninefold.engine.api.operations import Painter
from ninefold.engine.cli.arguments import parser
from ninefold.engine.cli.job import BAD_INPUT, Job, complain
from ninefold.engine.cli.streams import OutputLost, forgiving_streams
from ninefold.engine.core.control import Stopped
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.report.messages import plain_words

_INTERRUPTED = 130
_MODULES = {
    "solve": "solving",
    "front": "solving",
    "evaluate": "explaining",
    "simulate": "explaining",
    "report": "explaining",
    "compare": "comparing",
    "tune": "comparing",
    "import": "importing",
    "export": "fault_trees",
}


def run(arguments: list[str], paint: Painter) -> int:
    """Returns the exit status."""
    with forgiving_streams():
        grammar = parser()
        options = grammar.parse_args(arguments)
        if options.output and len(options.files) > 1:
            grammar.error("-o stores one project, so give one FILE")
        try:
            return max(_run(Job(file, options, paint)) for file in options.files)
        except (KeyboardInterrupt, Stopped):
            return _INTERRUPTED
        except OutputLost as error:
            complain(f"the output cannot be written: {error}")
            return BAD_INPUT


def _run(job: Job) -> int:
    name = job.options.command
    try:
        status = getattr(import_module(f"ninefold.engine.cli.{_MODULES[name]}"), f"run_{name}")(job)
    except ProjectError as error:
        complain(f"{job.file}: {plain_words(error)}")
        message = f"{job.file}: {error}"  # A program gets the keys of the file.
        if job.options.json:
            job.tell(lambda: {"status": "error", "message": message}, list)
        return BAD_INPUT
    if job.is_interrupted:
        raise KeyboardInterrupt
    return status

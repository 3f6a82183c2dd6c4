"""Runs `solve` and `evaluate`."""

import io
import json
import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from engine.cli import records
from engine.cli.arguments import COMMANDS_TO_COME, parser
from engine.cli.waiting import in_background
from engine.control import Control, Stopped
from engine.project.data import Project
from engine.project.file import load, save
from engine.project.problems import ProjectError, no_such, refusal
from engine.solvers.interface import Settings
from engine.text import printable

DONE, NO_DESIGN, BAD_INPUT = range(3)
_INTERRUPTED = 130


def run(arguments: list[str]) -> int:
    """Returns the exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    if arguments[0] in COMMANDS_TO_COME:
        _complain(f'the command "{arguments[0]}" is not supported yet')
        return BAD_INPUT
    grammar = parser()
    options = grammar.parse_args(arguments)
    if options.command == "solve" and options.output and len(options.files) > 1:
        grammar.error("-o stores one project, so give one FILE")
    try:
        return max(_run_file(file, options) for file in options.files)
    except (KeyboardInterrupt, Stopped):
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return DONE


def _run_file(file: str, options: Namespace) -> int:
    try:
        project = load(Path(file))
        return (_solve if options.command == "solve" else _evaluate)(file, project, options)
    except ProjectError as error:
        message = f"{file}: {error}"
        _complain(message)
        if options.json:
            _print_line(file, {"status": "error", "message": message})
        return BAD_INPUT


def _solve(file: str, project: Project, options: Namespace) -> int:
    from engine.solvers.solve import solve

    project = _with_limits(project, dict(options.limit))
    settings = Settings(options.solver, options.seed, options.time_limit, dict(options.parameter))
    if options.output and not Path(options.output).resolve().parent.is_dir():
        raise refusal("-o", options.output, "", "its folder does not exist")
    control = Control()
    result, interrupted = in_background(
        lambda on_progress: solve(project, settings, control, on_progress), control, file
    )
    _warn(file, result.warnings)
    if not options.json:
        from engine.cli.readable import print_result

        print_result(file, project, result)
    if options.output and result.figures:
        try:
            save(result.stored_in(project), Path(options.output))
        except ProjectError as error:
            raise refusal("-o", options.output, "", str(error)) from error
    if options.json:
        _print_line(file, records.of_result(result))
    if interrupted:
        raise KeyboardInterrupt
    return DONE if result.figures else NO_DESIGN


def _evaluate(file: str, project: Project, options: Namespace) -> int:
    from engine.analysis.evaluate import evaluate

    control = Control()
    evaluation, _ = in_background(lambda _: evaluate(project, control), control, file)
    _warn(file, evaluation.warnings)
    if options.json:
        _print_line(file, records.of_evaluation(evaluation))
    else:
        from engine.cli.readable import print_evaluation

        print_evaluation(file, project, evaluation)
    return DONE


def _with_limits(project: Project, limits: dict[str, float | None]) -> Project:
    known = [resource.name for resource in project.resources]
    for name in limits.keys() - known:
        raise refusal("--limit", None, "", no_such("resource", name, known))
    resources = tuple(replace(r, limit=limits.get(r.name, r.limit)) for r in project.resources)
    return replace(project, resources=resources)


def _print_line(file: str, record: dict[str, Any]) -> None:
    print(json.dumps({"file": file, **record}, allow_nan=False), flush=True)


def _warn(file: str, warnings: tuple[str, ...]) -> None:
    for warning in warnings:
        _complain(f"{file}: warning: {warning}")


def _complain(message: str) -> None:
    print(f"ninefold: {printable(message)}", file=sys.stderr)

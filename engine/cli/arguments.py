"""The command line's grammar."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ninefold.engine import VERSION
from ninefold.engine.api.given import DEFAULT_FACTOR, REPORT_SUFFIXES
from ninefold.engine.cli import values
from ninefold.engine.cli.import_arguments import add_import_flags
from ninefold.engine.optimise.settings import (
    ALL_SOLVERS,
    DEFAULT_TIME_LIMIT,
    FRONT_SOLVERS,
    SOLVERS,
)
from ninefold.engine.simulation.estimate import DEFAULT_SECONDS

_COMMANDS = {
    "solve": "find the best design",
    "evaluate": "the stored design's figures, and the reasons for it",
    "simulate": "check the stored design by simulation",
    "front": "the Pareto front of the project's trade_off",
    "compare": "solvers side by side, over many seeds",
    "tune": "tune a metaheuristic's parameters for a project",
    "import": "a CSV, TSV or xlsx parts table, or an Open-PSA fault tree, to a project",
    "export": "the stored design as an Open-PSA fault tree",
    "report": "a PDF, HTML, xlsx or CSV report; or the diagram as SVG or PNG",
}
_EPILOG = """examples:
  ninefold plant.rbd                                   open the window
  ninefold solve plant.rbd --limit cost=450 -o best.rbd
  ninefold evaluate best.rbd --why --cut-sets 10
  ninefold import parts.xlsx -o plant.rbd --limit cost=420
  ninefold report best.rbd -o review.pdf

Exit status: 0 done, 1 no design, 2 bad input."""


def is_command(arguments: list[str]) -> bool:
    """False for what opens the window: nothing, or one file."""
    if len(arguments) != 1:
        return bool(arguments)
    word = arguments[0]
    return (
        word.startswith("-") or word in _COMMANDS or not (Path(word).suffix or Path(word).exists())
    )


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="ninefold",
        usage="ninefold [FILE]\n       ninefold COMMAND FILE [options]",
        description="Sizes redundancy and repair crews. With no command, opens the window on FILE.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    top.add_argument("--version", action="version", version=f"ninefold {VERSION}")
    group = top.add_subparsers(dest="command", required=True, prog="ninefold", metavar="COMMAND")
    commands = {}
    for name, meaning in _COMMANDS.items():
        commands[name] = own = group.add_parser(
            name, help=meaning, description=meaning, allow_abbrev=False
        )
        own.add_argument(
            "files",
            nargs="+" if name in ("solve", "evaluate") else 1,
            metavar="FILE",
            help="a parts table or fault tree" if name == "import" else "a project (.rbd)",
        )
        own.add_argument("--json", action="store_true", help="print one line of JSON a file")
        own.set_defaults(limit=[], output=None)
    for name, solvers in (("solve", SOLVERS), ("front", FRONT_SOLVERS)):
        commands[name].add_argument(
            "--solver", choices=solvers, default="exact", help="default: exact"
        )
        meaning = "set a parameter of the solver, such as population=100"
        _add_each(commands[name], "--parameter", values.parameter, meaning)
    for name in ("solve", "front", "simulate"):
        commands[name].add_argument(
            "--seed", type=values.seed, default=0, metavar="N", help="default: 0"
        )
    meaning = "crews finish one job before the next, rather than share their time"
    commands["simulate"].add_argument("--first-come", action="store_true", help=meaning)
    for name in ("solve", "front", "compare", "tune", "report", "simulate"):
        default = DEFAULT_SECONDS if name == "simulate" else DEFAULT_TIME_LIMIT
        meaning = f"seconds for each run, or inf (default: {default:g})"
        commands[name].add_argument(
            "--time-limit", type=values.positive, default=default, metavar="S", help=meaning
        )
    for name in ("solve", "front", "compare", "tune", "import"):
        _add_each(
            commands[name], "--limit", values.limit, "set the limit on a resource; X may be none"
        )
    for name in ("evaluate", "report"):
        meaning = f"by which inputs may be off (default: {DEFAULT_FACTOR:g})"
        commands[name].add_argument(
            "--factor", type=values.factor, default=DEFAULT_FACTOR, metavar="F", help=meaning
        )
    _add_outputs(commands)
    _add_rest(commands)
    return top


def _add_each(command: argparse.ArgumentParser, flag: str, kind: Any, meaning: str) -> None:
    command.add_argument(
        flag, type=kind, action="append", default=[], metavar="NAME=X", help=meaning
    )


def _add_outputs(commands: dict[str, argparse.ArgumentParser]) -> None:
    def add(name: str, suffixes: Iterable[str], meaning: str, *, required: bool = False) -> None:
        kind, shown = values.path_ending(*suffixes), "|".join(suffixes) or "rbd"
        commands[name].add_argument(
            "-o", "--output", type=kind, required=required, metavar=f"OUT.{shown}", help=meaning
        )

    add("solve", (), "save the project with its design")
    add("import", (), "the project to write", required=True)
    add("export", ("xml",), "the fault tree to write", required=True)
    add("front", ("csv", "xlsx"), "write the points and their designs")
    add("compare", ("csv", "xlsx"), "write the tables")
    add("report", REPORT_SUFFIXES, "the file to write", required=True)


def _add_rest(commands: dict[str, argparse.ArgumentParser]) -> None:
    add = commands["evaluate"].add_argument
    add("--why", action="store_true", help="binding limits, next-best designs and sensitivity")
    add(
        "--cut-sets",
        type=values.count,
        default=0,
        metavar="N",
        help="the N likeliest minimal cut sets",
    )
    add("--curves", action="store_true", help="R(t) and A(t)")
    add("--at", type=values.finite, metavar="T", help="their values at this time from new")
    add = commands["compare"].add_argument
    add(
        "--runs",
        type=values.count,
        default=10,
        metavar="N",
        help="seeds for each solver (default: 10)",
    )
    meaning = "may be repeated (default: all for fronts if there is a trade_off, else all others)"
    add("--solver", choices=ALL_SOLVERS, action="append", default=[], help=meaning)
    add = commands["tune"].add_argument
    add("--solver", choices=[name for name in ALL_SOLVERS if name != "exact"], required=True)
    add(
        "--runs",
        type=values.count,
        default=3,
        metavar="N",
        help="seeds for each setting (default: 3)",
    )
    add_import_flags(commands["import"])
    for flag, shown in (("--author", "NAME"), ("--checked-by", "NAME"), ("--revision", "TEXT")):
        commands["report"].add_argument(flag, metavar=shown, help="default: the project's")

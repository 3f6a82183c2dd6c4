"""The command line's grammar."""

import argparse
from math import isfinite, isnan
from pathlib import Path

from engine import VERSION
from engine.solvers.interface import DEFAULT_TIME_LIMIT, MOST_SEED, SOLVERS

COMMANDS_TO_COME = ("front", "compare", "tune", "simulate", "import", "report")


def is_command(arguments: list[str]) -> bool:
    """False for what opens the window: nothing, or one file."""
    if len(arguments) != 1:
        return bool(arguments)
    word = arguments[0]
    if word.startswith("-") or word in ("solve", "evaluate", *COMMANDS_TO_COME):
        return True
    return not (Path(word).suffix or Path(word).exists())


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="ninefold",
        usage="ninefold [FILE]\n       ninefold {solve,evaluate} FILE... [options]",
        description="Sizes redundancy and repair crews. With no command, opens the window on FILE.",
        epilog="Exit status: 0 done, 1 no design, 2 bad input.",
    )
    top.add_argument("--version", action="version", version=f"ninefold {VERSION}")
    commands = top.add_subparsers(dest="command", required=True, prog="ninefold", title="commands")
    solve = commands.add_parser("solve", help="find the best design", allow_abbrev=False)
    evaluate = commands.add_parser(
        "evaluate", help="the stored design's figures", allow_abbrev=False
    )
    for command in (solve, evaluate):
        command.add_argument("files", nargs="+", metavar="FILE", help="a project (.rbd)")
        command.add_argument("--json", action="store_true", help="print one line of JSON a file")
    solve.add_argument("--solver", type=_solver, default="exact", help="exact (the default) or ica")
    solve.add_argument("--seed", type=_seed, default=0, metavar="N", help="for ica (default 0)")
    solve.add_argument(
        "--time-limit",
        type=_seconds,
        default=DEFAULT_TIME_LIMIT,
        metavar="S",
        help=f"seconds for each file, or inf (default {DEFAULT_TIME_LIMIT:g})",
    )
    solve.add_argument(
        "--limit",
        type=_limit,
        action="append",
        default=[],
        metavar="NAME=X",
        help="use this limit on a resource; X may be none",
    )
    solve.add_argument(
        "--parameter",
        type=_parameter,
        action="append",
        default=[],
        metavar="NAME=X",
        help="set a parameter of the solver, such as population=100",
    )
    solve.add_argument("-o", "--output", metavar="OUT.rbd", help="save the project with its design")
    return top


def _solver(text: str) -> str:
    if text not in SOLVERS:
        raise argparse.ArgumentTypeError(f'"{text}" is not a solver; choose {" or ".join(SOLVERS)}')
    return text


def _seed(text: str) -> int:
    if not (text.isdecimal() and len(text) < 20 and int(text) <= MOST_SEED):
        raise argparse.ArgumentTypeError(f'"{text}" is not a whole number from 0 to {MOST_SEED}')
    return int(text)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return float("nan")


def _seconds(text: str) -> float:
    if isnan(seconds := _number(text)) or seconds <= 0:
        raise argparse.ArgumentTypeError(f'"{text}" is not a number of seconds above 0')
    return seconds


def _limit(text: str) -> tuple[str, float | None]:
    name, _, amount = text.rpartition("=")
    if name and amount.strip().lower() in ("none", "null"):
        return name, None
    if not (name and isfinite(limit := _number(amount)) and limit >= 0):
        raise argparse.ArgumentTypeError(
            f'"{text}" is not like cost=420.5, with a limit of 0 or more'
        )
    return name, limit


def _parameter(text: str) -> tuple[str, float]:
    name, _, setting = text.partition("=")
    value = {"true": 1.0, "false": 0.0}.get(setting.lower(), _number(setting))
    if not isfinite(value):
        raise argparse.ArgumentTypeError(f'"{text}" is not like population=100 or repair=false')
    return name, value

"""The flags that only `import` has."""

import argparse
from pathlib import Path

from ninefold.engine.cli import values


def _column(text: str) -> tuple[str, str]:
    header, _, setting = text.rpartition("=")
    if not (header and setting):
        raise argparse.ArgumentTypeError(f'"{text}" is not like "Life=mtbf:years" or "Site=ignore"')
    return header, setting


def _demand(text: str) -> Path | float:
    is_number = text.replace(".", "", 1).isdecimal()
    return values.finite(text) if is_number else Path(text)


def add_import_flags(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--column",
        type=_column,
        action="append",
        default=[],
        metavar="HEADER=ROLE[:UNIT]",
        help='set what a column holds, such as "Life=mtbf:years" or "Site=ignore"',
    )
    for flag, answers, meaning in (
        (
            "--rows",
            ("alternatives", "series", "modes", "periods"),
            "what rows of one block or name are",
        ),
        ("--totals", ("line", "unit"), "whether a total is for all units of its row, or for one"),
        (
            "--blanks",
            ("repeat", "skip"),
            "for a row that gives no life (default: repeat the candidate above)",
        ),
        ("--hidden", ("skip", "read"), "for a workbook's hidden rows and columns (default: skip)"),
    ):
        add(flag, choices=answers, help=meaning)
    add(
        "--demand",
        type=_demand,
        metavar="X|FILE",
        help="for the capacities: a number, or a table of loads or of levels and weights",
    )
    add(
        "--decimal", choices=(".", ","), metavar="MARK", help=". or , where the file leaves it open"
    )
    add("--encoding", metavar="NAME", help="of a text file, such as cp1250 (default: detected)")
    add("--top", metavar="GATE", help="of a fault tree with several top gates")
    add("--sheet", metavar="NAME", help="of a workbook with several tables")
    add(
        "--mission-time",
        type=values.finite,
        metavar="T",
        help="in hours: measure reliability over it; for tested blocks, the time between overhauls",
    )

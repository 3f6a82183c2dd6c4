"""The flags that only `import` has."""

import argparse

from ninefold.engine.cli import values


def add_import_flags(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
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
        help="in hours: measure reliability over it",
    )

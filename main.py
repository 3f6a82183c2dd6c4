"""Opens the window, or runs a command."""

import sys
from pathlib import Path
from typing import Any


def _paint(content: Any, path: Path) -> None:
    from gui.report.headless import paint_without_display

    paint_without_display(content, path)


def main() -> int:
    # Installed, this folder is the package `ninefold`, so its own packages need it on the path.
    here = str(Path(__file__).resolve().parent)
    if here not in sys.path:
        sys.path.insert(0, here)
    from engine.cli.arguments import is_command

    arguments = sys.argv[1:]
    if is_command(arguments):
        from engine.cli.commands import run

        return run(arguments, _paint)
    from gui.launch import open_window

    return open_window(Path(arguments[0]) if arguments else None)


if __name__ == "__main__":
    sys.exit(main())

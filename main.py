"""Opens the window, or runs a command."""

import importlib.util
import sys
from pathlib import Path


def import_checkout() -> None:
    """Make this folder the package `ninefold`, whatever its name, as installing it does."""
    if "ninefold" in sys.modules:
        return
    spec = importlib.util.spec_from_file_location(
        "ninefold", Path(__file__).resolve().with_name("__init__.py")
    )
    assert spec is not None
    assert spec.loader is not None
    sys.modules["ninefold"] = package = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(package)


def main() -> int:
    import_checkout()
    from ninefold.engine.cli.arguments import is_command

    arguments = sys.argv[1:]
    if is_command(arguments):
        from ninefold.engine.cli.commands import run
        from ninefold.gui.report.headless import paint_without_display

        return run(arguments, paint_without_display)
    from ninefold.gui.launch import open_window

    return open_window(Path(arguments[0]) if arguments else None)


if __name__ == "__main__":
    sys.exit(main())

import os

import pytest
from hypothesis import settings

import main

main.import_checkout()
os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["NINEFOLD_COMPILE_FIRST"] = "1"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def ninefold(capsys, monkeypatch):
    """Runs a command, and gives its exit status, stdout and stderr."""

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["ninefold", *map(str, arguments)])
        try:
            status = main.main()
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run

"""Checks an installed Ninefold. `.ci/wheel` runs it in a clean environment."""

import json
import os
import subprocess
import sys
import time
from importlib import metadata
from pathlib import Path

files = metadata.files("ninefold")
tops = {file.parts[0] for file in files if file.parts[0] != ".." and ".dist-info" not in str(file)}
assert tops == {"ninefold"}, tops
home = next(file.locate() for file in files if str(file) == "ninefold/main.py").parent
command, example = Path(sys.executable).with_name("ninefold"), home / "projects/repairable-4.rbd"


def ninefold(*arguments):
    return subprocess.run([command, *arguments], check=True, stdout=subprocess.PIPE).stdout


assert ninefold("--version").split()[1].decode() == metadata.version("ninefold")
result = json.loads(ninefold("solve", example, "--json"))
assert result["status"] == "optimal"
assert abs(result["value"] - 0.6570914641) < 1e-9
ninefold("report", example, "-o", "report.html")
assert "<svg" in Path("report.html").read_text(encoding="utf-8")


def check_python():
    path = list(sys.path)
    import ninefold

    assert abs(ninefold.solve(ninefold.load(example)).value - result["value"]) < 1e-12
    assert sys.path == path
    assert not {"engine", "gui", "main", "PySide6"} & {*sys.modules}
    assert (home / "py.typed").exists()


check_python()
os.environ |= {
    "QT_QPA_PLATFORM": "offscreen",
    "XDG_CONFIG_HOME": os.getcwd(),
    "XDG_DATA_HOME": os.getcwd(),
}


def check_window():
    from PySide6.QtWidgets import QApplication

    from ninefold.gui.compiling import COMPILER
    from ninefold.gui.files import FIRST_EXAMPLE
    from ninefold.gui.manual import show_manual
    from ninefold.gui.window import Window

    application, window = QApplication([]), Window()
    window.start(FIRST_EXAMPLE)
    while not window.answer.is_settled:
        application.processEvents()
    assert window.headline.value.text() == "99.99618 %"
    assert not window.windowIcon().isNull()
    show_manual(window)
    window.close()
    COMPILER.close()


def check_cache():
    """The commands above have left their kernels to second processes, which must finish them."""
    deadline = time.monotonic() + 600
    while any(home.rglob("*.order")):
        assert time.monotonic() < deadline
        time.sleep(0.5)
    assert any(home.rglob("bdd.*.nbi"))


check_window()
check_cache()
print("The installed wheel does the main job.")

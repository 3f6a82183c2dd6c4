"""Makes the schema and the screenshot. In the project's folder: `python -m docs.generate`."""

import json
import os
import tempfile

from ninefold.engine.core.folders import MANUAL
from ninefold.engine.project.schema import json_schema


def screenshot() -> None:
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from ninefold.gui.compiling import COMPILER
    from ninefold.gui.files import FIRST_EXAMPLE
    from ninefold.gui.theme import apply_theme
    from ninefold.gui.window import Window

    application = QApplication([])
    apply_theme("light")
    window = Window()
    window.resize(1366, 740)
    window.show()
    window.start(FIRST_EXAMPLE)
    for act in (application.processEvents, window.answer.optimise):  # Loading slows the first run.
        act()
        while not window.answer.is_settled:
            QTest.qWait(50)
    window.tabs.setCurrentWidget(window.pages["component"])
    window.document.select(["Pumps"])
    QTest.qWait(200)
    window.grab().save(str(MANUAL / "screenshot.png"))
    window.document.history.setClean()
    window.close()
    COMPILER.close()


if __name__ == "__main__":
    (MANUAL / "rbd.schema.json").write_text(json.dumps(json_schema(), indent=1) + "\n")
    with tempfile.TemporaryDirectory() as home:
        os.environ |= {"XDG_CONFIG_HOME": home, "XDG_DATA_HOME": home}
        screenshot()

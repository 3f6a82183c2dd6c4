"""Makes the schema and the screenshots. In the project's folder: `python -m docs.generate`."""

import json
import os
import tempfile
from decimal import Decimal

from ninefold.engine.core.folders import MANUAL
from ninefold.engine.project.data import Block, Component, Exponential, Goal, Project, Resource
from ninefold.engine.project.file import load
from ninefold.engine.project.schema import json_schema


def data_centre() -> Project:
    """The tutorial's."""
    parts = {
        "Power A": (8000, 8, 40),
        "Power B": (5000, 12, 25),
        "Cooling": (6000, 48, 30),
        "Switch": (50000, 4, 6),
    }
    blocks = {name: Block(name, (name,)) for name in parts}
    blocks["Cooling"] = Block("Cooling", ("Cooling",), k=2, crew_use={"cost": 5})
    powered = [link for name in list(parts)[:2] for link in (("in", name), (name, "Cooling"))]
    return Project(
        measure="availability",
        goal=Goal(minimize="cost", target=Decimal("0.9999")),
        resources=(Resource("cost"),),
        components=tuple(
            Component(name, Exponential(1 / mtbf), 1 / mttr, {"cost": cost})
            for name, (mtbf, mttr, cost) in parts.items()
        ),
        blocks=tuple(blocks.values()),
        links=(*powered, ("Cooling", "Switch"), ("Switch", "out")),
    )


def screenshots() -> None:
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

    def settle() -> None:
        QTest.qWait(300)
        while not (window.answer.is_settled and window.budget.is_settled):
            QTest.qWait(50)
        QTest.qWait(500)

    def take(name: str) -> None:
        settle()
        window.grab().save(str(MANUAL / f"{name}.png"))

    window.tabs.setCurrentWidget(window.pages["component"])
    for name, project, block in (
        ("tutorial", data_centre(), "Cooling"),
        ("screenshot", load(FIRST_EXAMPLE), "Pumps"),
    ):
        window.document.open(project, None)
        settle()
        window.answer.optimise()  # Loading slows the first run.
        window.document.select([block])
        take(name)
    window.document.select([])
    window.show_page(window.alternatives)
    settle()
    plot = window.budget.plot
    plot.hovered.emit(plot.walked, len(plot.chart.series[plot.walked].x) - 2)
    take("alternatives")
    window.document.history.setClean()
    window.close()
    COMPILER.close()
    application.quit()


if __name__ == "__main__":
    schema = json.dumps(json_schema(), indent=1) + "\n"
    (MANUAL / "rbd.schema.json").write_text(schema, encoding="utf-8")
    with tempfile.TemporaryDirectory() as home:
        os.environ |= {"XDG_CONFIG_HOME": home, "XDG_DATA_HOME": home}
        screenshots()

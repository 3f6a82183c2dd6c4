"""The manual, in a window of its own."""

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from ninefold.engine.core.folders import MANUAL
from ninefold.gui.widgets import row

_PAGES = (
    "tutorial",
    "window",
    "editing",
    "models",
    "importing",
    "fault-trees",
    "analysis",
    "simulation",
    "solvers",
    "file-format",
    "command-line",
    "python",
    "validation",
    "benchmarks",
)


def show_manual(parent: QWidget) -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle("Ninefold manual")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    contents, page = QListWidget(), QTextBrowser(openExternalLinks=True)
    contents.setWordWrap(True)
    contents.setMaximumWidth(200)
    page.document().setDocumentMargin(16)
    paths = [MANUAL / f"{name}.md" for name in _PAGES]
    for path in paths:
        contents.addItem(path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# "))
    contents.currentRowChanged.connect(lambda i: page.setSource(QUrl.fromLocalFile(paths[i])))
    contents.setCurrentRow(0)
    dialog.setLayout(row(contents, page, margin=6))
    dialog.resize(QSize(980, 640).boundedTo(parent.size()))
    dialog.show()

"""Collects Python's cyclic garbage on the window's thread alone.

Left to itself the collector runs on whichever thread allocates, and a Qt object that is destroyed
on a worker's thread can crash the program.
"""

import gc

from PySide6.QtCore import QObject, QTimer


def collect_on_this_thread(parent: QObject) -> None:
    gc.disable()
    timer = QTimer(parent, interval=500)
    timer.timeout.connect(_collect)
    timer.start()


def _collect() -> None:
    counts, (young, middle, old) = gc.get_count(), gc.get_threshold()
    if counts[0] > young:
        gc.collect(0 if counts[1] <= middle else 1 if counts[2] <= old else 2)

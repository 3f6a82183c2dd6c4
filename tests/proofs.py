"""Holds a search to a best objective that is known."""

from math import inf

import pytest

from ninefold.engine.core.control import Control


def assert_proves(search, task, best):
    found, bound = inf, 0.0
    for finding in search(task, Control()):
        if finding.rows is not None:
            found = min(found, task.objective(finding.rows))
        if finding.bound is not None:
            bound = max(bound, finding.bound)
            assert min(bound, found) <= best * (1 + 1e-10)
    assert found == pytest.approx(best, rel=1e-6)
    assert bound >= best * (1 - 1e-6)

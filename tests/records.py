"""Comparing lines of JSON."""

import pytest


def nearly(data, within=1e-9):
    """Equal to the same data with other last digits."""
    if isinstance(data, dict):
        return {key: nearly(item, within) for key, item in data.items()}
    if isinstance(data, list):
        return [nearly(item, within) for item in data]
    return pytest.approx(data, rel=within, abs=0) if isinstance(data, float) else data

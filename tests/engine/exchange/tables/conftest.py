import pytest

from ninefold.engine.exchange.tables.importing import import_table


@pytest.fixture
def table(tmp_path):
    """Imports a table that is given as its lines."""

    def read(*lines, **options):
        (path := tmp_path / "parts.csv").write_text("\n".join(lines), encoding="utf-8")
        return import_table(path, **options)

    return read

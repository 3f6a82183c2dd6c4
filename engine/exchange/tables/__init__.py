"""From a parts table, as people save it, to a project."""

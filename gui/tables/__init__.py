"""The editable tables, and the list of problems."""

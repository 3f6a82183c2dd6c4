"""The window. Internal: see docs/development.md."""

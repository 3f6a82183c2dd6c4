"""Edits: each takes a project and gives the next, or raises ProjectError."""

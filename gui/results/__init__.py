"""Views of what was computed."""

"""The project: its data, its checks, its edits and its file."""

"""What can be edited, and how: one description serves a table's column and a form's row."""

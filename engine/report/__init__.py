"""Results as sections of text, tables and charts, which the window, terminal and reports show."""

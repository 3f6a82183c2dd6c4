"""One block: its value for a given choice, and its table of options."""

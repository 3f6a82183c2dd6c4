"""The diagram: from links to a circuit that gives the system value."""

"""The diagram: from links to a BDD that gives the system value."""

"""The panels beside the diagram: goal and limits, the selected node, the solver, the project."""

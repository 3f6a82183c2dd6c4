"""The inspector beside the diagram: the plant's goal and limits, or the selected node."""

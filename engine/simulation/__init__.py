"""A check by discrete-event simulation. It shares no formula with the block models or the diagram."""

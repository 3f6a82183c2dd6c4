"""A check by discrete-event simulation, which shares no formula with the analytic code."""

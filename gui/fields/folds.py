"""The folds of a block's settings, in their order. Its candidates' settings share them."""

STANDBY = "Standby and backup"
REPAIR = "Repair and spares"
COMMON_CAUSE = "Common cause"
LIFE = "Life and services"
TESTS = "Proof tests"
COSTS = "Running costs"
NOTES = "Notes"
BLOCK_FOLDS = (STANDBY, REPAIR, COMMON_CAUSE, LIFE, TESTS, COSTS, NOTES)

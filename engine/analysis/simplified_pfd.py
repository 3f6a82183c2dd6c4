"""PFDavg by the simplified formulas of IEC 61508-6, Annex B, for a reviewer to set beside ours."""

from math import perm, prod

from ninefold.engine.models.proof_tested import ProofTested
from ninefold.engine.project.data import Choice

# The votes that the standard has formulas for, as k and n.
_VOTES = {(1, 1), (1, 2), (2, 2), (2, 3), (1, 3)}


def simplified_pfd(model: ProofTested, choice: Choice) -> float | None:
    """None for another vote, or staggered tests. What a test misses lasts until the overhaul."""
    k, n, component = model.k_of(choice), choice.n, model.component_of(choice)
    if (k, n) not in _VOTES or (model.block.staggered and n > 1):
        return None
    (undetected, detected), (beta, beta_detected) = model.rates(choice), model.betas(choice)
    if not undetected + detected:
        return 0.0
    overhaul, coverage = model.project.mission_time or 0.0, component.test_coverage
    hidden_for = coverage * min(choice.test_interval or 0.0, overhaul) + (1 - coverage) * overhaul
    repair, order = 1 / (component.repair_rate or 1.0), n - k + 1
    down_times = (
        undetected / (undetected + detected) * hidden_for / (failed + 1) + repair
        for failed in range(1, order + 1)
    )
    own_rate = (1 - beta) * undetected + (1 - beta_detected) * detected
    common = beta * undetected * (hidden_for / 2 + repair) + beta_detected * detected * repair
    return perm(n, order) * own_rate**order * prod(down_times) + common

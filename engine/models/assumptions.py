"""What the models take for granted, in the words that results and reports use."""

from typing import NamedTuple


class Assumption(NamedTuple):
    """One that `flatters` can make a plant look many times better than it is."""

    text: str
    flatters: bool = False


SEEN_WHILE_WAITING = Assumption(
    "A waiting unit's failure is seen at once, and its repair begins. If it stays hidden until the "
    "unit is needed, the downtime can be many times longer.",
    True,
)
INDEPENDENT_STARTS = Assumption(
    "No common cause joins two starts: each unit fails to start on its own.", True
)
INDEPENDENT_BLOCKS = Assumption(
    "No common cause joins two blocks, so those that stand in for each other fail on their own.",
    True,
)
INDEPENDENT_COPIES = Assumption("No common cause joins two copies of an assembly.", True)
UNTESTED = Assumption(
    "A block without proof tests counts its failures as seen at once. If they stay hidden, PFDavg "
    "can be hundreds of times higher.",
    True,
)
SWITCH_OVER = Assumption(
    "Each successful start of a waiting unit is an outage as long as the switch-over time, during "
    "which nothing else fails or is repaired."
)
LOAD_SHARING = Assumption(
    "Running units share the load: each fails at its full-load rate, times the share of full load "
    "that it carries, to the power of the load exponent."
)
OWN_STOCK = Assumption(
    "Each block keeps its own stock. Each failure orders one part, which arrives after a random "
    "(exponential) time; a repair waits for its part."
)
BACKUP = Assumption(
    "A backup waits while its duty block is up. The return to the duty block takes no time and "
    "never fails."
)
REPAIR_IN_MISSION = Assumption(
    "Units are repaired during the mission while their block is up. A block that has gone down "
    "stays down."
)
SHARED_TIME = Assumption(
    "Crews share their time evenly among all the units that wait for them, and do not finish one "
    "job first."
)
SERVICE_STOPS = Assumption(
    "A unit is serviced at its age even if that stops its block; a plant that defers such a "
    "service does better. A service or a repair leaves it as new."
)
SPREAD_REPAIRS = Assumption(
    "The time under repair is spread evenly over the test interval, as in the standard's formulas. "
    "That is close while repairs are much shorter than the interval."
)
INSTANT_TESTS = Assumption("Proof tests take no time, and bypass nothing.")
SAME_BETA = Assumption("The common-cause share β is the same for every vote.")
ANY_TEST_CLEARS = Assumption(
    "With staggered tests, any one of them finds and clears a common cause.", True
)
LOW_DEMAND = Assumption(
    "PFDavg is for low demand, and is only one of the conditions of a SIL: hardware fault "
    "tolerance and systematic capability are not assessed."
)
CAPACITIES_ADD = Assumption(
    "A block carries the sum of its good units' capacities. Failures do not depend on the demand "
    "of the moment, and nothing is stored."
)

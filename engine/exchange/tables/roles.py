"""What a column can be taken as."""

from typing import Literal, NamedTuple

Kind = Literal["text", "setting", "count", "number", "share", "time", "rate"]


class Role(NamedTuple):
    """A setting is text that must be understood. An optional role gives way to a stray cell."""

    label: str
    kind: Kind
    is_of_block: bool = False
    is_optional: bool = False


def _optional(label: str, kind: Kind, *, is_of_block: bool = False) -> Role:
    return Role(label, kind, is_of_block, is_optional=True)


ROLES = {
    "block": Role("Block", "text"),
    "component": Role("Component", "text"),
    "tag": Role("Tag", "text"),
    "quantity": Role("Quantity", "count", is_of_block=True),
    "k": Role("k", "count", is_of_block=True),
    "mtbf": Role("MTBF", "time"),
    "rate": Role("Failure rate", "rate"),
    "mttr": Role("MTTR", "time"),
    "repair_rate": Role("Repair rate", "rate"),
    "resource": Role("Resource", "number"),
    "crew": Role("Resource, per crew", "number", is_of_block=True),
    "spare": Role("Resource, per spare", "number"),
    "notes": Role("Notes", "text"),
    "ignore": Role("Leave out", "text"),
    "unit": Role("Unit of the column before", "text"),
    "reliability": Role("Reliability p", "share"),
    "availability": Role("Availability p", "share"),
    "unavailability": _optional("Unavailability", "share"),
    "shape": Role("Weibull shape", "number"),
    "scale": Role("Weibull scale", "time"),
    "failures": Role("Number of failures", "count"),
    "uptime": Role("Operating time", "time"),
    "observed": Role("Time observed", "time"),
    "downtime": Role("Total downtime", "time"),
    "mode": Role("Failure mode", "text"),
    "mode_share": Role("Share of the mode", "share"),
    "level": Role("Level", "text"),
    "parent": Role("Parent", "text"),
    "vote": _optional("Vote, such as 2oo3", "setting", is_of_block=True),
    "strategy": _optional("Active or standby", "setting", is_of_block=True),
    "lowest_n": Role("Lowest n", "count", is_of_block=True),
    "highest_n": Role("Highest n", "count", is_of_block=True),
    "lowest_r": Role("Lowest r", "count", is_of_block=True),
    "highest_r": Role("Highest r", "count", is_of_block=True),
    "pool": Role("Crew pool", "setting", is_of_block=True),
    "common_cause": Role("Common cause β", "share", is_of_block=True),
    "start_failure": _optional("Failure to start", "share"),
    "switch_time": _optional("Switch-over time", "time", is_of_block=True),
    "spares": _optional("Spares", "count", is_of_block=True),
    "highest_spares": _optional("Most spares", "count", is_of_block=True),
    "lead_time": _optional("Lead time", "time"),
    "service_ages": _optional("Service ages", "time", is_of_block=True),
    "service_time": _optional("Service time", "time"),
    "yearly_cost": _optional("Cost a year", "number"),
    "repair_cost": _optional("Cost of a repair", "number"),
    "service_cost": _optional("Cost of a service", "number"),
    "test_cost": _optional("Cost of a test", "number"),
    "crew_yearly_cost": _optional("Cost of a crew a year", "number", is_of_block=True),
    "undetected": Role("λDU", "rate"),
    "detected": Role("λDD", "rate"),
    "safe_rate": Role("λS", "rate"),
    "safe_detected": Role("λSD", "rate"),
    "safe_undetected": Role("λSU", "rate"),
    "diagnostic_coverage": _optional("Diagnostic coverage", "share"),
    "test_coverage": _optional("Proof-test coverage", "share"),
    "test_intervals": _optional("Proof-test intervals", "time", is_of_block=True),
    "common_cause_detected": _optional("β of detected failures", "share", is_of_block=True),
    "capacity": Role("Capacity", "number"),
}
NAMES = ("block", "component", "tag")
AMOUNTS = ("resource", "crew", "spare")
CHANCES = ("availability", "reliability", "unavailability")
LIVES = ("rate", "mtbf", *CHANCES, "scale", "failures", "undetected")
REPAIRS = ("repair_rate", "mttr", "downtime")
# A cell of these may hold several values to choose from.
LISTS = ("test_intervals", "service_ages")
# How surely a header names its role: by its phrase alone, with words that change nothing, among
# unknown words, or as a bound or target of the figure.
EXACT, QUALIFIED, LOOSE, BOUND = range(4)


class Column(NamedTuple):
    """`name` is that of its resource. `role` is empty until the cells say resource or notes.

    `sense` is the header's entry in the vocabulary, and `reason` says why it is left out.
    """

    header: str
    role: str = ""
    name: str = ""
    unit: str = ""
    sense: str = ""
    fit: int = EXACT
    is_total: bool = False
    is_given: bool = False
    reason: str = ""

    @property
    def kind(self) -> Kind:
        return ROLES[self.role].kind if self.role else "number"

    @property
    def is_timed(self) -> bool:
        return self.kind in ("time", "rate")

    @property
    def has_numbers(self) -> bool:
        return self.kind not in ("text", "setting")

    @property
    def key(self) -> str:
        """What no two columns may share."""
        return f"{self.role}:{self.name}" if self.role in AMOUNTS else self.role

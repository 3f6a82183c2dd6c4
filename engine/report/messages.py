"""Errors and warnings in an engineer's words. Programs get them with the keys of the file."""

import re

from ninefold.engine.project.problems import Problem, ProjectError

# Any other key reads well enough with spaces for its underscores.
_WORDS = {
    "backs_up": "block that it backs up",
    "common_cause": "common cause β",
    "common_cause_detected": "β of detected failures",
    "crew_pools": "crew pools",
    "crew_use": "use by a crew",
    "crew_yearly_cost": "yearly cost of a crew",
    "dormant": "failure rate while waiting",
    "fail_while_down": "failing while the block is down",
    "k": "units needed",
    "k_choices": "votes to choose from",
    "life": "MTBF or life",
    "minimize_total_cost": "least total cost",
    "mix_types": "mixing of types",
    "most_trips_a_year": "limit on trips a year",
    "pin": "pinned choice",
    "pool_crews": "crews of the pools",
    "repair_during_mission": "repair during the mission",
    "repair_rate": "MTTR or repair rate",
    "safe_rate": "rate of safe failures",
    "same_as": "block that it mirrors",
    "spare_use": "use by a spare part",
    "start_failure": "chance of failing to start",
    "strategies": "kind of redundancy",
    "switch use": "use by the switch",
    "time_unit": "unit of time",
    "trade_off": "trade-off",
    "units": "number of units",
}
_OF_KIND = {("junction", "k"): "inputs needed"}
# What stands in quotes is a name, or a piece of the file that its writer must find again.
_QUOTED_OR_KEY = re.compile(r'"[^"]*"|“[^”]*”|\b[a-z]+(?:_[a-z]+)+\b')
_KEYS_IN_CAUSES = {"mission_time", "service_time", "lead_time", "load_exponent", "weakest_block"}
_KEYS_IN_CAUSES |= {"test_intervals", "service_ages", "diagnostic_coverage", "test_coverage"}
_MESSAGE = re.compile(r'(?:([a-z ]+) "(.*?)", )?([a-z_][a-z_, ]*(?: of [^:"]+)?): (.*)', re.DOTALL)


def plain_words(trouble: Problem | ProjectError | str) -> str:
    """What to show a person, in place of `str(trouble)`. A text is that of a problem."""
    if isinstance(trouble, ProjectError):
        return str(ProjectError(*map(_reworded, trouble.problems)))
    if isinstance(trouble, Problem):
        return str(_reworded(trouble))
    if found := _MESSAGE.fullmatch(trouble):
        return str(_reworded(Problem(found[1] or "", found[2], found[3], found[4])))
    return _without_keys(trouble)


def key_words(key: str, kind: str = "") -> str:
    """Such as "MTTR or repair rate" for "repair_rate"."""
    keys, of, resource = key.partition(" of ")
    words = (
        _OF_KIND.get((kind, each)) or _WORDS.get(each) or each.replace("_", " ")
        for each in keys.split(", ")
    )
    return ", ".join(words) + of + resource


def _reworded(problem: Problem) -> Problem:
    if problem.kind == "solver":  # Its keys are what is typed after --parameter.
        return problem
    key = key_words(problem.key, problem.kind)
    return problem._replace(key=key, cause=_without_keys(problem.cause))


def _without_keys(text: str) -> str:
    def words(found: re.Match[str]) -> str:
        is_key = found[0] in _WORDS or found[0] in _KEYS_IN_CAUSES
        return key_words(found[0]) if is_key else found[0]

    return _QUOTED_OR_KEY.sub(words, text)

"""What a column's header says: its role, and its unit."""

import re
import unicodedata
from typing import NamedTuple

ROLES = {
    "block": "Block",
    "component": "Component",
    "k": "k",
    "rate": "Failure rate",
    "mtbf": "MTBF",
    "repair_rate": "Repair rate",
    "mttr": "MTTR",
    "reliability": "Reliability p",
    "availability": "Availability p",
    "shape": "Weibull shape",
    "scale": "Weibull scale",
    "lowest_n": "Lowest n",
    "highest_n": "Highest n",
    "lowest_r": "Lowest r",
    "highest_r": "Highest r",
    "common_cause": "Common cause β",
    "resource": "Resource",
    "crew": "Resource, per crew",
    "notes": "Notes",
    "ignore": "Leave out",
}
RATES, TIMES = ("rate", "repair_rate"), ("mtbf", "mttr", "scale")
_NAMES = {
    "block": "block|block name|sub ?system( name)?|stage|function|group|assembly|station",
    "component": "(component|part|item|equipment|unit)( name| type)?|type|model|candidate|name",
    "k": "k|(k |min(imum)? |units |number |qty )?(required|needed)( units| k)?|k (out )?of n",
    "rate": "(failure|fail|hazard) ?rates?( λ)?|λ|lambda|fr|failures|fits?|fpmh",
    "mtbf": "mt[bt]f|mean time (between|to) failures?|mean life",
    "repair_rate": "repair ?rates?( μ)?|μ|mu|repairs",
    "mttr": "mttr|mdt|mean time to (repair|restore)|(mean )?(repair|down) ?time",
    "reliability": "(unit )?reliability|p",
    "availability": "(unit )?availability",
    "shape": "(weibull )?shape|weibull (β|beta)",
    "scale": "(weibull )?(scale|η|eta)|characteristic life",
    "lowest_n": "(min(imum)?|lowest) (n|units)|(n|units) min",
    "highest_n": "(max(imum)?|highest) (n|units)|(n|units) max",
    "lowest_r": "(min(imum)?|lowest) (r|crews)|(r|crews) min",
    "highest_r": "(max(imum)?|highest) (r|crews)|(r|crews) max",
    "common_cause": "(common cause|ccf)( β| beta)?|(β|beta) factor",
    "notes": r"#|no|nr|id|row|index|(part|item|serial|model|order) (no|number|id|#)|p/n|sku|notes?",
}
_HOURS = {
    "s|secs?|seconds?": 1 / 3600,
    "mins?|minutes?": 1 / 60,
    "h|hrs?|hours?|std": 1.0,
    "d|days?": 24.0,
    "wks?|weeks?": 168.0,
    "mo|months?": 730.0,
    "a|y|yrs?|years?|annum": 8760.0,
    "kh|khrs?": 1e3,
    "mh|mhrs?": 1e6,
}
_WORDS = {"thousand": 1e3, "million": 1e6, "billion": 1e9}
_COUNT = r"(?:(?P<word>thousand|million|billion)|(?:10\^|1?e\+?)(?P<power>[0-9])|(?P<digits>10*))"
_FULL_WIDTH = str.maketrans("（）［］【】", "()[][]")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_UNITS = r"[$€£¥]|k[$€£]|usd|eur|gbp|kg|lbs?|t|g|k?w|m[23²³]?|l"


class Column(NamedTuple):
    """`name` is that of its resource. `role` is empty until the cells say resource or notes."""

    header: str
    role: str = ""
    name: str = ""
    unit: str = ""


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub("[⁻]?[⁰¹²³⁴-⁹]+", r"^\g<0>", text)).replace(
        "−", "-"
    )
    return " ".join(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|[_*:]", " ", text).lower().split())


def _role(name: str) -> str:
    name = " ".join(re.sub(r"[-.]", " ", name).split())
    return next((role for role, names in _NAMES.items() if re.fullmatch(names, name)), "")


def column_of(header: str) -> Column:
    header = " ".join(header.translate(_FULL_WIDTH).split())[:200]
    units = [
        unit.strip()
        for unit in _BRACKETS.findall(header)
        if not _role(_plain(unit)) or hours_per(unit)
    ]
    name, unit = _plain(_BRACKETS.sub(" ", header)), units[-1] if units else ""
    if role := _role(name):
        return Column(header, role, "", unit or (name if name in ("fit", "fits", "fpmh") else ""))
    for cut in re.finditer(r",| in | (?=per )|(?=1? ?/)| ", name):
        role, rest = _role(name[: cut.start()].strip()), name[cut.end() :].strip()
        if (role in RATES and hours_per(rest)) or (role in TIMES and hours_in(rest)):
            return Column(header, role, "", rest)
    if not unit and (found := re.fullmatch(rf"(.+?)(?:,| in)? ({_UNITS})", name.replace("^", ""))):
        name, unit = found[1], found[2]
    crewless = re.sub(
        r"^(repair ?)?(crew|team|man) | (per|of a) (repair )?(crew|team)$|/ ?crew$", "", name
    )
    bare = re.sub(r"^unit | (per unit|each)$|/ ?unit$", "", crewless).strip()
    if not bare and (inside := _BRACKETS.findall(header)):
        return column_of(inside[0])._replace(header=header)
    return Column(header, "crew" if crewless != name else "", bare, unit)


def hours_in(unit: str) -> float | None:
    """Of a unit of time, such as "days" or "1000 h"."""
    found = re.fullmatch(
        rf"(?:in )?(?:{_COUNT} ?)?([a-z]+)\.?", re.sub(r"[, ](?=000)", "", _plain(unit))
    )
    size = found and next((h for names, h in _HOURS.items() if re.fullmatch(names, found[4])), None)
    if not (found and size):
        return None
    return size * (
        _WORDS.get(found["word"]) or float(found["digits"] or f"1e{found['power'] or 0}")
    )


def hours_per(unit: str) -> float | None:
    """The hours that a rate counts over, such as 1e9 for FIT."""
    unit = _plain(unit)
    if re.fullmatch("fits?|fpmh", unit):
        return 1e6 if unit == "fpmh" else 1e9
    if found := re.fullmatch(r"(.+?) ?\^?-1", unit):
        unit = f"/{found[1]}"
    found = re.fullmatch(
        r"(?:(%)|[x×]? ?(?:10\^|1e)-([0-9])|1|f|failures?|repairs?)? ?(?:/|per) ?(.+)", unit
    )
    if not (found and (hours := hours_in(found[3]))):
        return None
    return hours * 10.0 ** (2 if found[1] else int(found[2] or 0))


def known_roles(headers: list[str]) -> set[str]:
    return {column_of(header).role for header in headers if header} - {"", "notes", "crew"}

import tomllib
from collections import defaultdict
from pathlib import Path

import pytest

from ninefold.engine.exchange.tables import vocabulary
from ninefold.engine.exchange.tables.headers import column_of
from ninefold.engine.exchange.tables.roles import ROLES
from ninefold.engine.exchange.tables.units import hours_in, hours_per

TIMED = {
    "Failure rate (FIT)": ("rate", 1e9),
    "FPMH": ("rate", 1e6),
    "λ [1/yr]": ("rate", 8760),
    "failure rate per 10⁶ h": ("rate", 1e6),
    "Failures/year": ("rate", 8760),
    "Failure rate (per 1,000 hours)": ("rate", 1000),
    "λ (×10⁻⁶/h)": ("rate", 1e6),
    "Failure rate (%/year)": ("rate", 876_000),
    "Failure rate (E-6/hr)": ("rate", 1e6),
    "avgannualfailurerate": ("rate", 8760),
    "Annualized failure rate (%)": ("rate", 876_000),
    "AFR %": ("rate", 876_000),
    "Taux de panne (par an)": ("rate", 8760),
    "Ausfallrate [1/a]": ("rate", 8760),
    "Tasa de fallas (fallas/año)": ("rate", 8760),
    "Tasso di guasto per milione di ore": ("rate", 1e6),
    "Failure rate per km per year": ("rate", None),
    "repair_rate (h⁻¹)": ("repair_rate", 1),
    "MTBF, years": ("mtbf", 8760),
    "MTBFHours": ("mtbf", 1),
    "M.T.B.F. (x1000 h, field)": ("mtbf", 1000),
    "Tempo médio entre falhas (dias)": ("mtbf", 24),
    "MTBF cycles": ("mtbf", None),
    "MTTR_min": ("mttr", 1 / 60),
    "Mean time to repair in days": ("mttr", 24),
    "Mean Time To Repair (MTTR, hours)": ("mttr", 1),
    "Betriebsstunden": ("uptime", 1),
    "λ_DU [FIT]": ("undetected", 1e9),
    "TestInterval_months": ("test_intervals", 730),
}


@pytest.mark.parametrize("header", TIMED)
def test_the_role_and_the_unit_of_a_header(header):
    column = column_of(header)
    hours = (hours_per if column.kind == "rate" else hours_in)(column.unit)
    assert (column.role, hours) == (TIMED[header][0], pytest.approx(TIMED[header][1]))


@pytest.mark.parametrize(
    "header", ["MTBF source", "Downtime cost", "Downtime %", "Qty in stock", "Curve fit", "pH"]
)
def test_a_known_word_does_not_make_every_header_its_own(header):
    assert column_of(header).role == ""


@pytest.mark.parametrize("header", ["Part number", "Item No.", "Component ID", "Serial number"])
def test_a_part_s_number_is_no_quantity(header):
    assert column_of(header).role == "notes"


def test_each_phrase_of_the_vocabulary_has_one_sense_and_is_recognised():
    path = Path(vocabulary.__file__).with_suffix(".toml")
    senses = defaultdict(set)
    for name, entry in tomllib.loads(path.read_text(encoding="utf-8"))["headers"].items():
        assert entry.get("role", name) in ROLES
        for language in ("en", "fr", "de", "es", "pt", "it"):
            for phrase in filter(None, entry.get(language, "").split(", ")):
                senses[phrase].add(name)
    assert {p: s for p, s in senses.items() if s != {column_of(p).sense}} == {}

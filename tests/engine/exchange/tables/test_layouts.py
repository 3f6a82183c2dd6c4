"""A known plant, written out in random ordinary layouts, comes back, or is refused by its place."""

import csv
import io
import re
from datetime import timedelta
from random import Random
from typing import NamedTuple

import openpyxl
import pytest

from ninefold.engine.exchange.tables.importing import import_table
from ninefold.engine.project.problems import ProjectError

# Each in English, French, German, Spanish, Portuguese and Italian.
WORDS = {
    "name": "Equipment|Équipement|Anlage|Equipo|Equipamento|Apparecchiatura",
    "tag": "Tag|Repère|Kennzeichen|Etiqueta|Tag|Sigla",
    "mode": "Failure mode|Mode de défaillance|Ausfallart|Modo de falla|Modo de falha|"
    "Modo di guasto",
    "quantity": "Qty|Quantité|Anzahl|Cantidad|Quantidade|Quantità",
    "k": "Required|Requis|Benötigt|Requeridos|Necessários|Richiesti",
    "rate": "Failure rate|Taux de panne|Ausfallrate|Tasa de fallos|Taxa de falhas|Tasso di guasto",
    "mttr": "MTTR|Temps moyen de réparation|MTTR|Tiempo medio de reparación|MTTR|MTTR",
    "failures": "No. of failures|Nb de pannes|Ausfälle|Número de fallas|Falhas|Guasti",
    "uptime": "Run hours|Heures de marche|Betriebsstunden|Horas de operación|Horas de operação|"
    "Ore di marcia",
    "downtime": "Downtime|Temps d'arrêt|Stillstandszeit|Tiempo de parada|Tempo parado|Ore di fermo",
    "cost": "Unit cost|Prix unitaire|Preis|Precio|Preço|Prezzo",
    "year": "year|an|Jahr|año|ano|anno",
    "total": "Total|Total|Summe|Total|Total|Totale",
}


class Item(NamedTuple):
    name: str
    n: int
    k: int
    mtbf: float
    mttr: float
    cost: float


def random_plant(random):
    is_counted, has_k = random.random() < 0.5, random.random() < 0.5
    names = ["Pump", "Pump", "Fan, axial", 'Valve 2"', "Kühler", "Total flow meter", "#2 belt"]
    plant = []
    for name in random.sample(names, random.randint(2, 6)):
        n = random.randint(1, 5) if is_counted else 1
        figures = (
            random.randrange(400, 90_000, 20),
            random.randint(1, 200) / 4,
            random.randint(1, 9999) / 2,
        )
        plant.append(Item(name, n, random.randint(1, n) if has_k else n, *figures))
    return plant


def random_columns(random, plant, is_workbook):
    """Each is its header, its unit and its cells. An item may take two rows, one for each mode."""
    language = random.randrange(6)
    word = {key: texts.split("|")[language] for key, texts in WORDS.items()}
    is_counted, is_repeated = any(i.n > 1 for i in plant), len({i.name for i in plant}) < len(plant)
    life = random.choice(["mtbf", "rate", "both", *["log", "modes"] * (not is_counted)])
    shares = (0.25, 0.75) if life == "modes" else (1,)
    rows = [(place, item, share) for place, item in enumerate(plant) for share in shares]
    columns = []

    def add(header, unit, cell):
        columns.append((header, unit, [cell(item, share) for _, item, share in rows]))

    add(word["name"], "", lambda item, _: item.name)
    if random.random() < 0.5 or (is_repeated and life == "modes"):
        columns.append((word["tag"], "", [f"X-{place}" for place, _, _ in rows]))
    if life == "modes":
        add(word["mode"], "", lambda _, share: "Leak" if share < 0.5 else "Wear")
    if is_counted:
        add(word["quantity"], "", lambda item, _: item.n)
    if any(item.k < item.n for item in plant):
        add(word["k"], "", lambda item, _: item.k)
    if life in ("mtbf", "both", "modes"):
        unit, hours = random.choice([("h", 1), (word["year"], 8760)])
        header = random.choice(["MTBF", "MTTF", "Predicted MTBF"])
        add(header, unit, lambda item, share: item.mtbf / share / hours)
    if life in ("rate", "both"):
        unit, span = random.choice([("FIT", 1e9), ("1/h", 1), (f"1/{word['year']}", 8760)])
        add(word["rate"], unit, lambda item, _: span / item.mtbf)
        if is_counted and random.random() < 0.5:
            add(f"{word['rate']} {word['total']}", unit, lambda item, _: item.n * span / item.mtbf)
    if life == "log":
        add(word["uptime"], "h", lambda item, _: 3 * item.mtbf)
        add(word["failures"], "", lambda *_: 3)
        add(word["downtime"], "h", lambda item, _: 3 * item.mttr)
    elif is_workbook and random.random() < 0.3:
        add(word["mttr"], "h", lambda item, _: timedelta(hours=item.mttr))
    else:
        unit, factor = random.choice([("h", 1), ("min", 60)])
        add(word["mttr"], unit, lambda item, _: item.mttr * factor)
    add(word["cost"], "€", lambda item, _: item.cost)
    for stray in random.sample(["Temperature", "Remarks", "Drawing"], random.randint(0, 3)):
        cells = {"Temperature": [-20, 5], "Remarks": ["new; spare", ""], "Drawing": ["A-1", 7]}
        add(stray, "", lambda *_, cells=cells[stray]: random.choice(cells))
    random.shuffle(columns)
    return columns, word


def random_rows(random, plant, is_workbook):
    columns, word = random_columns(random, plant, is_workbook)
    headers, units, cells = zip(*columns, strict=True)
    body = [list(row) for row in zip(*cells, strict=True)]
    if random.random() < 0.25:
        top = [list(headers), list(units)]
    else:
        form = random.choice(["{} ({})", "{} [{}]", "{}, {}"])
        case = random.choice([str, str.upper, str.lower])
        top = [
            [form.format(case(h), u) if u else case(h) for h, u in zip(headers, units, strict=True)]
        ]
    for extra in ([], top[0]):
        if random.random() < 0.2:
            body.insert(random.randint(1, len(body)), extra)
    if random.random() < 0.3:
        sums = {word["name"]: word["total"], word["cost"]: sum(item.cost for item in plant)}
        body.append([sums.get(header, "") for header in headers])
    return random.choice([[], [["Plant data, rev. 3"], []]]) + top + body


def write(random, rows, path, is_workbook):
    if is_workbook:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
        return
    delimiter, mark = random.choice([",.", ";,", ";.", "\t.", "\t,"])
    form = random.choice([".12g", ",.12g"])
    marks = str.maketrans(".,", ".," if mark == "." else ",.")
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=random.choice(["\n", "\r\n"])).writerows(
        [c if isinstance(c, str) else format(c, form).translate(marks) for c in row] for row in rows
    )
    path.write_bytes(
        text.getvalue().encode(random.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    )


def figures_of(project):
    catalogue = project.catalogue()
    for block in project.blocks:
        (part,) = (catalogue[name] for name in block.components)
        (cost,) = (x for name, x in part.use.items() if name not in ("temperature", "drawing"))
        yield from (block.unit_range[0], block.k, 1 / part.life.rate, 1 / part.repair_rate, cost)


def comes_back(seed, path):
    """False if the file is ambiguous, and the import says so."""
    random = Random(seed)
    plant, is_workbook = random_plant(random), random.random() < 0.15
    write(random, random_rows(random, plant, is_workbook), path, is_workbook)
    try:
        imported = import_table(path)
        said = imported.warnings
    except ProjectError as error:
        imported, said = None, [str(error)]
    expected = [figure for item in plant for figure in item[1:]]
    if imported and list(figures_of(imported.project)) == pytest.approx(expected, rel=1e-9):
        assert imported.units == sum(item.n for item in plant)
        return True
    assert any(re.match(r"row \d.*decimal mark.*--decimal", line) for line in said), seed
    return False


def test_a_plant_comes_back_from_any_ordinary_layout(tmp_path):
    assert sum(comes_back(seed, tmp_path / "plant") for seed in range(300)) >= 290

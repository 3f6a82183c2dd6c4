"""Three plants, each from an empty window to a signed report, with mouse and keys."""

from tests.gui.test_inspector import choose, put


def add(user, tool, name, figures, **settings):
    user.tool(tool)
    user.type(f"{name}\t{figures}\n")
    for title, text in settings.items():
        put(user, title.replace("_", " "), text)


def signed_report(user, path):
    put(user, "Prepared by", "Design office")
    put(user, "Checked by", "Plant office")
    user.settle()
    user.choose_file(path)
    user.keys("Ctrl+R")
    user.bot.waitUntil(path.exists, timeout=180_000)
    text = path.read_text(encoding="utf-8")
    assert all(words in text for words in ("Proven optimal", "Design office", "Plant office"))
    return text


def test_a_data_centre(user, tmp_path):
    add(user, "Add in series", "UPS", "60000\t8\t70", Needed="2")
    add(user, "Add in series", "Utility", "6 mo\t2\t0", Most_units="1")
    add(user, "Add in parallel", "Generators", "1000\t24\t260")
    choose(user, "Backs up", "Utility")
    put(user, "Fails to start", "1.5%")
    put(user, "Limit of cost", "750")
    text = signed_report(user, tmp_path / "report.html")
    assert "2 × Generators" in text
    assert "No common cause joins two starts" in text


def test_a_pumping_station(user, tmp_path):
    put(user, "Demand", "100")
    add(user, "Add in series", "Pumps", "5000\t48", Capacity="50", cost="60")
    choose(user, "Repaired by", "A new pool…")
    put(user, "Most crews", "1")
    add(user, "Add in series", "Valves", "30000\t16", cost="10", Most_units="2")
    choose(user, "Repaired by", user.project.crew_pools[0].name)
    put(user, "Limit of cost", "200")
    text = signed_report(user, tmp_path / "report.html")
    assert "3 × 50" in text
    assert "one job before the next" in text


def test_a_safety_function(user, tmp_path):
    choose(user, "Measure", "Safety (PFD)")
    choose(user, "Goal", "Least cost for a target")
    put(user, "Target", "SIL 2")
    for name, figures, cost in (
        ("Sensors", "150\t600\t900\t8", "3"),
        ("Valves", "2500\t0\t600\t8", "14"),
    ):
        add(user, "Add in series", name, figures, cost=cost, Votes="1oo1, 1oo2", Test_every="1 y")
    text = signed_report(user, tmp_path / "report.html")
    assert "2 × Valves" in text
    assert "lies in the SIL 3 band" in text  # One valve gives 1.1e-2, and two give 1.6e-4.

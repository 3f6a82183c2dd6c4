from xml.etree import ElementTree

import pyqtgraph as pg
import pytest

from ninefold.engine.report.charts import Chart, Series, Zone, bars
from ninefold.gui.results.pictures import as_svg
from ninefold.gui.results.plot import ChartPicture, Plot


@pytest.fixture
def drawn(qtbot):
    qtbot.addWidget(plot := Plot())

    def items(chart, kind):
        plot.display(chart)
        return [item for item in plot.getPlotItem().items if isinstance(item, kind)]

    return items


def texts_of(chart):
    return [
        node.text
        for node in ElementTree.fromstring(as_svg(ChartPicture(chart))).iterfind(".//{*}text")
    ]


def test_steps_are_level_and_reach_their_end(drawn):
    chart = Chart("", "", "", [Series("", [1, 2], [5, 7], "steps", end=4)])
    x, y = drawn(chart, pg.PlotCurveItem)[0].getData()
    assert (x.tolist(), y.tolist()) == ([1, 2, 2, 4], [5, 5, 7, 7])


def test_only_the_zones_that_the_data_reach_are_shaded(drawn):
    zones = [Zone("low", "y", 0, 1e-3), Zone("mid", "y", 1e-3, 1e-2), Zone("high", "y", 0.5, 1)]
    chart = Chart(
        "", "", "", [Series("", [0, 1], [1e-4, 1e-2], "line")], y_scale="log", zones=zones
    )
    regions = [item.getRegion() for item in drawn(chart, pg.LinearRegionItem)]
    assert regions == [pytest.approx((-4.1, -3)), pytest.approx((-3, -2))]
    assert {"low", "mid", "high"} & set(texts_of(chart)) == {"low", "mid"}


def test_bars_on_a_log_axis_all_have_a_length(drawn):
    chart = bars("", "", "ab", [("", [1e-3, 2e-5], ())])._replace(x_scale="log")
    (item,) = drawn(chart, pg.BarGraphItem)
    assert item.opts["x0"].tolist() == [-5, -5]


def test_users_text_stays_text_in_a_chart(qapp):
    chart = bars("<b>t", "<i>x", ["<u>c\x01"], [("<s>l", [1], ["<p>v"])])
    written = "".join(filter(None, texts_of(chart)))
    assert all(words in written for words in ("<b>t", "<i>x", "<u>c\ufffd", "<s>l", "<p>v"))

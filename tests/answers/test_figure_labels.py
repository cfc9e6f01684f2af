"""Figures put dates where the user's own plots do, and show labels in any script."""

import re
import warnings
from html import unescape
from pathlib import Path

import matplotlib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import dates, font_manager
from matplotlib.figure import Figure

import gsi_widgets as gsi

NEW_YORK = "America/New_York"
SECOND = 1 / 86_400  # on an axis of days


def step(index=None, name=None):
    values = 8 * (np.arange(60) >= 30) + np.random.default_rng(0).normal(size=60)
    return pd.Series(values, index, name=name)


def hourly(zone, start="2023-01-01"):
    return step(pd.date_range(start, periods=60, freq="h", tz=zone))


def drawn(ax, label):
    return dict(zip(*ax.get_legend_handles_labels()[::-1], strict=True))[label]


def assert_lies_on(line, ax):
    x = line.get_xydata()[:, 0]
    for found, expected in (
        (drawn(ax, "data").get_xydata()[:, 0], x),
        (drawn(ax, "trend").get_xydata()[[0, -1], 0], x[[0, -1]]),
        (drawn(ax, "confirmed").get_segments()[0][0, 0], x[30]),
    ):
        np.testing.assert_allclose(found, expected, rtol=0, atol=SECOND)


def clock_ticks(ax):
    """Map each tick that shows a time of day to its text."""
    ax.figure.draw_without_rendering()
    ticks = {tick.get_position()[0]: tick.get_text() for tick in ax.get_xticklabels()}
    return {place: text for place, text in ticks.items() if ":" in text}


def assert_ticks_tell_the_time_in(zone, ax):
    ticks = clock_ticks(ax)
    assert ticks and ticks == {
        place: pd.Timestamp(dates.num2date(place)).tz_convert(zone).strftime("%H:%M")
        for place in ticks
    }
    assert "12:00" in ticks.values()


@pytest.mark.parametrize("start", ["2023-01-01", "2023-03-11", "2023-11-04"])
@pytest.mark.parametrize("zone", [NEW_YORK, "Asia/Kolkata"])
def test_the_fit_lies_on_a_zoned_series_that_the_axes_show_in_any_zone(zone, start):
    y, ax = hourly(NEW_YORK, start), Figure().add_subplot()
    (line,) = ax.plot(y.index.tz_convert(zone), y.to_numpy())
    gsi.detect(y).plot(ax)
    assert_lies_on(line, ax)
    assert_ticks_tell_the_time_in(zone, ax)


@pytest.mark.parametrize("zone", [None, NEW_YORK, "Asia/Kolkata"])
def test_new_axes_tell_local_time_and_a_later_plot_lies_on_the_fit(zone):
    ax = gsi.detect(y := hourly(zone)).plot(Figure().add_subplot())
    assert_ticks_tell_the_time_in(zone or "UTC", ax)
    assert_lies_on(ax.plot(y.index, y.to_numpy())[0], ax)


# Matplotlib says this of any dates that follow an uneven series drawn by pandas.
@pytest.mark.filterwarnings("ignore:This axis already has a converter")
@pytest.mark.parametrize(
    "y",
    [
        hourly(None),
        hourly(NEW_YORK),
        step(pd.date_range("2023", periods=61, freq="h", tz=NEW_YORK).delete(10)),
        step(pd.date_range("2018", periods=60, freq="MS")),
        step(pd.period_range("2018", periods=60, freq="M")),
    ],
    ids=["hours", "zoned hours", "uneven zoned hours", "months", "periods"],
)
def test_the_fit_lies_on_a_series_that_pandas_drew(y):
    ax = y.plot(ax=Figure().add_subplot())
    gsi.detect(y).plot(ax)
    assert_lies_on(ax.lines[0], ax)
    ax.figure.draw_without_rendering()
    texts = [*ax.get_xticklabels(), ax.xaxis.get_offset_text()]
    assert str(y.index[-1].year) in " ".join(text.get_text() for text in texts)


@pytest.fixture
def installed_fonts(monkeypatch):
    """A machine with Matplotlib's own fonts, and the files that a test adds to this list."""
    own = Path(matplotlib.get_data_path())
    entries = [each for each in font_manager.fontManager.ttflist if own in Path(each.fname).parents]
    files = []
    monkeypatch.setattr(font_manager.fontManager, "ttflist", entries)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: files)
    return files


def write_font(folder, family, characters):
    """Write a font that draws each of these characters as a triangle."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((400, 700))
    pen.lineTo((800, 0))
    pen.closePath()
    glyphs = dict.fromkeys([".notdef", "triangle"], pen.glyph())
    builder = FontBuilder(1000)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap(dict.fromkeys(map(ord, characters), "triangle"))
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (900, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": family, "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(file := str(folder / f"{family}.ttf"))
    return file


def on_a_series(name):
    return gsi.detect(step(pd.RangeIndex(60, name=name), name))


def on_a_graph(name):
    return gsi.detect(step(name=name), graph=nx.path_graph(60))


@pytest.mark.usefixtures("installed_fonts")
@pytest.mark.parametrize(("detect", "count"), [(on_a_series, 2), (on_a_graph, 1)])
@pytest.mark.parametrize(
    "name",
    ["売上", "매출", "बिक्री", "ยอดขาย", "مبيعات", "📈", "lot #010203", "</text><b>$x$ &amp;"],
)
def test_the_report_leaves_its_labels_to_the_browser_as_text(name, detect, count):
    found = detect(name)
    with warnings.catch_warnings(action="error", category=UserWarning):
        report = found.to_html()
    texts = re.findall(r"<text[^>]*currentColor[^>]*>([^<]*)</text>", report)
    assert [unescape(text) for text in texts].count(name) == count


@pytest.mark.parametrize("detect", [on_a_series, on_a_graph])
@pytest.mark.parametrize("is_listed", [True, False], ids=["listed", "installed since"])
def test_a_figure_uses_installed_fonts_that_have_the_glyphs(
    detect, is_listed, installed_fonts, tmp_path
):
    scripts = {"Kanji": "売上", "Hangul": "매출", "Half Kanji": "上", "Thai": "ย"}
    installed_fonts += [write_font(tmp_path, *script) for script in scripts.items()]
    for file in installed_fonts if is_listed else ():
        font_manager.fontManager.addfont(file)
    (damaged := tmp_path / "damaged.ttf").write_text("no font")
    installed_fonts.append(str(damaged))

    figure, name = Figure(), "Sales 売上 매출"
    (ax := figure.add_subplot()).plot([0, 1], label=name)
    detect(name).plot(ax)
    with warnings.catch_warnings(action="error", category=UserWarning):
        figure.draw_without_rendering()
    label = (ax.child_axes or [ax])[-1].yaxis.label
    assert label.get_text() == name
    assert label.get_fontfamily() == ["sans-serif", "Hangul", "Kanji"]


@pytest.mark.usefixtures("installed_fonts")
def test_with_no_such_font_a_figure_keeps_its_label_and_says_what_is_missing():
    ax = on_a_series("売").plot(Figure().add_subplot())
    assert ax.get_ylabel() == "売"
    with pytest.warns(UserWarning, match="Glyph 22770"):
        ax.figure.draw_without_rendering()


def test_a_font_that_the_user_chose_is_kept(installed_fonts, tmp_path):
    for family in ("Another", "Chosen"):
        font_manager.fontManager.addfont(write_font(tmp_path, family, "売上"))
    with matplotlib.rc_context({"font.family": ["DejaVu Serif", "Chosen"]}):
        ax = on_a_series("売上").plot(Figure().add_subplot())
    assert ax.yaxis.label.get_fontfamily() == ["DejaVu Serif", "Chosen"]


@pytest.mark.parametrize(("end", "words"), [(5.1, "then down 3.9"), (-2, "then back")])
def test_a_label_says_back_only_if_the_series_is_where_it_was(end, words):
    y = np.repeat([-2, 9, end], [120, 12, 120]) + 0.05 * np.random.default_rng(0).normal(size=252)
    (label,) = gsi.detect(y).plot(Figure().add_subplot()).texts
    assert label.get_text().splitlines()[-1] == words

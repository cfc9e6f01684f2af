"""Effects and coefficients in the figure, the report, the explorers and the command line."""

import io

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import gsi_widgets as gsi
from gsi_widgets._app.cli import main

from ..regression_cases import NOISES, intervened, relation
from ..widget_state import page_text, settled


def outage():
    return intervened(np.random.default_rng(0), "White", -5, ends=True)[:2]


def test_an_effect_reaches_the_figure_the_report_and_the_explorer():
    y, options = outage()
    found = gsi.detect(y, **options)
    lines = {own.get_label(): own for own in found.plot(Figure().add_subplot()).lines}
    drawn = found.expected.expected.where(y.index >= options["known"][0][0])
    np.testing.assert_allclose(lines["expected"].get_ydata(), drawn)
    report = found.to_html()
    assert "<h2>Effects</h2>" in report and "<td>control</td>" in report
    text = page_text(settled(explorer := gsi.explore(found)))
    assert "It prevented about" in text and "green: expected" in text
    names = {"gsi": gsi, "y": y, "covariates": options["covariates"]}
    exec(explorer.code, names)
    (again,) = (own for own in names.values() if isinstance(own, gsi.Detection))
    pd.testing.assert_frame_equal(again.effects, found.effects)


def test_each_term_has_a_panel_and_its_name_stays_text():
    y, table, _ = relation(np.random.default_rng(1), 14)
    found = gsi.detect(
        y, covariates=table.set_axis(["<b>$x", "rain"], axis=1), change="coefficients"
    )
    _, *panels = found.plot(Figure().add_subplot()).figure.axes
    assert [own.get_ylabel() for own in panels] == ["level", "<b>$x", "rain"]
    heights = found.coefficients.query("term == 'rain'").estimate.repeat(2)
    np.testing.assert_allclose(panels[2].lines[0].get_ydata(), heights)
    assert "<b>$x" not in found.to_html() and "&lt;b&gt;$x" in found.to_html()
    assert "the relation changed" in page_text(settled(gsi.explore(found)))


def test_the_blind_explorer_tells_the_coefficients_only_once_the_data_are_shown():
    y, table, _ = relation(np.random.default_rng(1), 14, noise=NOISES["White"])
    explorer = settled(gsi.explore(gsi.varying_coefficients(y - 5, table), stop=gsi.Search()))
    assert "fitted coefficient" not in page_text(explorer)
    explorer.reveal()
    level = explorer.selection.segments.query("column == 'price'").level.iloc[0]
    assert f"The fitted coefficient of price is {level:.4g}, then" in page_text(explorer)
    assert "The coefficient of price at" in explorer.to_html()


def test_the_command_line_prints_each_table(tmp_path, capsys):
    y, options = outage()
    pd.concat([y, options["covariates"]], axis=1).rename_axis("month").to_csv(
        file := tmp_path / "y.csv"
    )
    command = ["detect", str(file), "--column", "y", "--covariates", "control", "--format", "csv"]
    period = ["--period", *(str(own.date()) for own in options["known"][0])]
    found = gsi.detect(y, **options)
    for name, column in (("effects", "total"), ("coefficients", "estimate")):
        assert main([*command, *period, f"--{name}"]) == 0
        printed = pd.read_csv(io.StringIO(capsys.readouterr().out))
        np.testing.assert_allclose(printed[column], getattr(found, name)[column])
    assert main([*command, "--effects"]) == 1 and "--known or --period" in capsys.readouterr().err
    assert main([*command, "--change", "coefficients"]) == 0
    assert "coefficients" in pd.read_csv(io.StringIO(capsys.readouterr().out)).kind.tolist()

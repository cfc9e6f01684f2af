import re
import sys

import geopandas
import libpysal
import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import gsi_widgets as gsi

from .. import table_cases
from ..helpers import ROOT
from ..regression_cases import intervened
from . import harness

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def address(browser, tmp_path_factory):
    command = [sys.executable, "-m", "gsi_widgets", "app", "--no-browser"]
    command.append(f"--port={harness.free_port()}")
    with harness.announced(command, tmp_path_factory.mktemp("app")) as link:
        yield link


def test_the_app_needs_its_token(address, page):
    bare = address.partition("?")[0]
    assert bare.startswith("http://127.0.0.1:")
    for path in ("", "?token=wrong", "api/kernels/0000-0-0-0-0"):
        assert page.request.get(bare + path, max_redirects=0).status in (302, 403)


@pytest.mark.slow
def test_upload_a_large_file_click_and_download(address, page, tmp_path, monkeypatch):
    n = 440_000
    values = np.random.default_rng(0).normal(size=n) + 1000 + 9 * (np.arange(n) >= 300_000)
    y = pd.Series(
        values, pd.date_range("2020-01-13", periods=n, freq="min", name="Zeit"), name="Wert"
    )
    file = tmp_path / "messung.csv"
    y.to_csv(file, sep=";", decimal=",", float_format="%.6f", date_format="%d.%m.%Y %H:%M")
    assert file.stat().st_size > 12 * 10**6

    page.goto(address)
    page.get_by_role("button", name="Test blind").click()
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files(file)
    page.get_by_label("Column", exact=True).select_option(label="Wert")
    page.get_by_role("button", name="Explore").click()
    explorer = page.locator(".gsi").last
    expect(explorer).to_contain_text("440,000 values")
    explorer.locator(".object_grp .dot").first.click(force=True)
    expect(explorer.locator(".gsi-card")).to_contain_text("2020-08-08 08:00:00: up 9")

    explorer.get_by_text("Download the tests, or get the code").click()
    with page.expect_download() as download:
        explorer.get_by_role("link", name="Download tests.csv").click()
    row = pd.read_csv(download.value.path()).iloc[0]
    assert (row["location"], row["planned"], row["data"]) == (300_000, True, "Wert")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(explorer.locator("pre").inner_text(), names)
    assert names["results"][0].confidence_interval() == (row["ci_low"], row["ci_high"])

    # Leaving the page stops its kernel, and a download must not count as leaving.
    explorer.get_by_role("button", name="Reveal data").click()
    expect(explorer).to_contain_text("exploratory")


def test_from_upload_to_confirmed_changes_and_a_report_in_the_dark(address, browser, tmp_path):
    values = np.random.default_rng(0).normal(size=400) + np.repeat([20, 24, 19, 22], 100)
    pd.Series(values, pd.date_range("2024-01-01", periods=400, name="day"), name="orders").to_csv(
        file := tmp_path / "orders.csv"
    )
    page = harness.new_page(browser, "dark", 1000, 1280)
    page.goto(address)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files(file)
    explorer = page.locator(".gsi").last
    expect(explorer.locator(".gsi-status")).to_contain_text("3 changes confirmed")
    expect(explorer.locator(".object_grp .dot")).to_have_count(3)
    expect(page.locator("body")).to_have_css("background-color", "rgb(17, 17, 17)")

    explorer.get_by_role("button", name="Make a report").click()
    with page.expect_download() as download:
        explorer.get_by_role("link", name="Download report.html").click()
    report = download.value.path().read_text(encoding="utf-8")
    assert "3 changes confirmed" in report and "gsi.read_series(&#x27;orders.csv&#x27;)" in report
    harness.keep_picture(page, "app")
    page.close()


@pytest.mark.slow
def test_a_typed_period_gives_its_effect(address, page, tmp_path):
    y, options, _ = intervened(np.random.default_rng(0), "White", -6, ends=True)
    table = pd.concat([y, options["covariates"]], axis=1).rename_axis("month")
    table.to_csv(file := tmp_path / "sales.csv")
    page.goto(address)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files(file)
    page.get_by_label("Column", exact=True).select_option(label="y")
    page.get_by_text("Reading options").click()
    page.get_by_label("Allow for", exact=True).select_option(label="control")
    box = page.get_by_label("Known dates")
    box.fill(" to ".join(f"{own:%Y-%m}" for own in options["known"][0]))
    box.press("Enter")
    explorer = page.locator(".gsi").last
    expect(explorer).to_contain_text("It prevented about")
    expect(explorer).to_contain_text("with their intervals: control")
    expect(explorer.locator(".gsi-card")).to_contain_text("Confirmed with 95% confidence")
    expect(explorer).not_to_contain_text("exploratory")
    harness.keep_picture(page, "app-effect")
    box.fill("2021-05 to 2021-02")
    box.press("Enter")
    expect(page.locator(".gsi-chooser")).to_contain_text("which is reversed")


def test_a_real_map_goes_from_its_file_to_a_clicked_test(address, page, tmp_path):
    counties = geopandas.read_file(libpysal.examples.get_path("sids2.shp"))
    counties["share"] = counties["NWBIR74"] / counties["BIR74"]
    file = tmp_path / "counties.geojson"
    file.write_text(counties[["NAME", "share", "geometry"]].to_json())
    y, graph = gsi.read_graph(file, column="share")
    expected = gsi.graph_fused_lasso(y, graph).select()
    row = expected.summary(progress=False).iloc[0]

    page.goto(address)
    page.get_by_role("button", name="Test blind").click()
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files(file)
    page.get_by_label("Column", exact=True).select_option(label="share")
    page.get_by_role("button", name="Explore").click()
    explorer = page.locator(".gsi").last
    expect(explorer.locator(".gsi-status")).to_contain_text("Click two clusters")
    shapes = explorer.locator(".curve path.line")
    for side in ("cluster_a", "cluster_b"):
        name = max(expected.clusters[row[side]], key=lambda own: graph.nodes[own]["geometry"].area)
        at = shapes.evaluate_all(
            "(all, name) => all.findIndex(each => each.__data__?.name == name)", name
        )
        shapes.nth(at).click(force=True)
    assert harness.read_pvalue(explorer) == pytest.approx(row["pvalue"], rel=0.05, abs=0)
    harness.keep_picture(page, "counties")


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_map_of_cases_opens_on_a_valid_verdict_with_its_ratio(address, browser, tmp_path, theme):
    file = ROOT / "docs/samples/districts.geojson"
    cases, people, clicked, verdict = "cases", "population", "District 52", "with a sharp border"
    if theme == "dark":
        counties = geopandas.read_file(libpysal.examples.get_path("sids2.shp"))
        file = tmp_path / "counties.geojson"
        file.write_text(counties[["NAME", "SID74", "BIR74", "geometry"]].to_json())
        cases, people, clicked, verdict = "SID74", "BIR74", "Robeson", "may fade at its edge"
    y, graph = gsi.read_graph(file, column=cases)
    events = gsi.detect(y, graph=graph, exposure=people).events
    (row,) = (own for own in events.itertuples() if clicked in own.nodes)

    page = harness.new_page(browser, theme)
    page.goto(address)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files(file)
    page.get_by_label("Column", exact=True).select_option(label=cases)
    explorer = page.locator(".gsi").last
    expect(explorer.locator(".gsi-title")).to_have_text(f"Changes: {cases}")
    page.get_by_text("Reading options").click()
    page.get_by_label("Population or total").select_option(label=people)
    expect(explorer).to_contain_text(f"{cases} per 1,000 {people}")
    expect(explorer.locator(".gsi-status")).to_contain_text("from the rest of the map")
    expect(explorer.locator(".gsi-card")).to_contain_text("Region A")
    harness.keep_picture(page, f"regions-{theme}")

    shapes = explorer.locator(".curve path.line")
    at = shapes.evaluate_all(
        "(all, name) => all.findIndex(each => each.__data__?.name == name)", clicked
    )
    shapes.nth(at).click(force=True)
    card = explorer.locator(".gsi-card")
    expect(card).to_contain_text(f"{row.observed:,.0f} observed where {row.expected:,.0f} were")
    expect(card).to_contain_text(verdict)
    ratio = re.search(r"a ratio of (\d+\.\d+)", card.inner_text())[1]
    assert float(ratio) == pytest.approx(row.ratio, abs=0.05)
    expect(explorer.locator("svg text", has_text=f"×{ratio}")).to_be_visible()
    assert "exploratory" not in card.inner_text() + explorer.locator(".gsi-table").inner_text()
    harness.keep_picture(page, f"regions-clicked-{theme}")
    page.close()


def test_a_spreadsheet_goes_to_the_overview_to_one_series_and_to_a_report(address, page, tmp_path):
    table_cases.shop().to_excel(file := tmp_path / "shop.xlsx", index=False)
    page.goto(address)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files(file)
    rows = page.locator(".gsi-overview tr[onclick]")
    expect(rows).to_have_count(5)
    expect(rows.last).to_contain_text("Returns")
    harness.keep_picture(page, "overview")

    rows.filter(has_text="Wait").click()
    expect(page.locator(".gsi-status")).to_contain_text("1 change confirmed")
    expect(page.locator(".gsi-table")).to_contain_text("2024-04-10")
    harness.keep_picture(page, "one_of_many")
    page.get_by_role("button", name="Make a report of all series").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download report.html").click()
    report = download.value.path().read_text(encoding="utf-8")
    assert all(f"<h3>{name}</h3>" in report for name in table_cases.shop().columns[1:])


def test_the_first_rows_are_shown_as_they_were_read(address, page):
    page.goto(address)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files(ROOT / "tests/data/cases/cells_with_units.csv")
    expect(page.get_by_text("120 hourly rows").first).to_be_visible()
    page.get_by_text("Reading options").click()
    expect(page.locator(".gsi-as-read")).to_be_visible()
    expect(page.locator(".gsi-as-read tr").nth(1)).to_have_text("2024-03-01121101")
    page.get_by_label("Column", exact=True).select_option(label="Latency")
    expect(page.locator(".gsi-as-read th")).to_have_text(["Time", "Latency (ms)"])
    expect(page.locator(".gsi-status")).to_contain_text("1 change confirmed")
    harness.keep_picture(page, "app-as-read")


@pytest.mark.parametrize("mode", ["Show the changes", "Test blind"])
@pytest.mark.parametrize("kind", ["series", "graph"])
def test_the_pvalue_is_in_view_after_a_click(address, browser, kind, mode):
    page = harness.new_page(browser, "dark" if mode == "Test blind" else "light", 900, 1280)
    page.goto(address)
    page.get_by_role("button", name=mode).click()
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a file").click()
    file, column = {
        "series": ("tests/data/cases/cells_with_units.csv", "Latency"),
        "graph": ("docs/samples/districts.geojson", "rent"),
    }[kind]
    chooser.value.set_files(ROOT / file)
    page.get_by_label("Column", exact=True).select_option(label=column)
    if mode == "Test blind":
        page.get_by_role("button", name="Explore").click()
    expect(page.get_by_text(f"Read '{column}")).to_have_count(1)
    explorer = page.locator(".gsi").last
    expect(explorer.locator(".gsi-title")).to_contain_text(column)
    if kind == "series":
        explorer.locator(".object_grp .dot").first.click()
    else:
        explorer.get_by_role("button", name="Test", exact=True).click()
    expect(explorer.locator(".gsi-pvalue")).to_contain_text(re.compile("p [=<] "))
    harness.keep_picture(page, f"app-{kind}-{mode.split()[0].lower()}")
    assert page.evaluate("[...document.querySelectorAll('*')].every(own => !own.scrollTop)")
    for part in (".gsi-status", ".gsi-pvalue"):
        expect(explorer.locator(part)).to_be_in_viewport(ratio=1)
    expect(page.get_by_text(f"Read '{column}")).to_have_count(1)
    page.close()

"""`detect` on tables of series. `make detection` measures its power and its error rates."""

import pickle
from threading import Event

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi
from gsi_widgets._api.many import run_each
from gsi_widgets._cancel import Cancelled, cancellable

from .. import table_cases

LAUNCH = pd.Timestamp("2024-04-10")


@pytest.fixture(scope="module")
def found():
    return gsi.detect(table_cases.shop().assign(shop_id=7, remark="a", broken=np.nan))


def confirmed(table):
    return table.query("confirmed")


def test_the_moment_that_three_series_share(found):
    (moment,) = found.shared.itertuples()
    assert (moment.at, moment.location, moment.confirmed) == (LAUNCH, 100, True)
    assert moment.series == ["Visits", "Orders", "Wait"]
    assert list(confirmed(found.events)["series"]) == ["Visits", "Orders", "Wait", "Price"]
    assert "3 of 5 series jumped together" in repr(found)


def test_each_series_has_its_own_answer_and_the_table_allows_for_their_number(found):
    alone = gsi.detect(table_cases.shop().set_index("Day")["Visits"]).events
    pd.testing.assert_frame_equal(found["Visits"].events, alone)
    row = found.events.query("series == 'Visits'")
    assert list(row["adjusted_pvalue"]) == list(5 * alone["pvalue"])
    assert list(found.events) == ["series", *alone.loc[:, :"planned"], "adjusted_pvalue"]


def test_what_is_skipped_or_fails_is_named(found):
    assert list(found) == ["Visits", "Orders", "Returns", "Wait", "Price"]
    assert all(name in repr(found) for name in ("shop_id", "remark", "broken could not"))
    assert "0 observed values" in found.errors["broken"]
    with pytest.raises(KeyError, match="0 observed values"):
        found["broken"]
    assert found.summary().set_index("series")["status"]["broken"] == "error"


def test_it_can_be_pickled(found):
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)


@pytest.mark.parametrize("steps", [[0.5] * 20, [0.5, -0.5] * 10], ids=["one way", "both ways"])
def test_a_step_too_small_for_any_one_series_is_shared(steps):
    table, at = table_cases.stepped(steps, np.random.default_rng(0))
    found = gsi.detect(table)
    (moment,) = confirmed(found.shared).itertuples()
    assert moment.earliest <= at <= moment.latest and len(moment.series) >= 14
    assert confirmed(found.events).empty


@pytest.mark.parametrize(("steps", "series"), [([3, -3, 0, 0, 0], [[0, 1]]), ([2, 0, 0, 0, 0], [])])
def test_it_takes_two_series_to_share_a_change(steps, series):
    found = gsi.detect(table_cases.stepped(steps, np.random.default_rng(0))[0])
    assert list(confirmed(found.shared)["series"]) == series


@pytest.mark.parametrize("kind", table_cases.NULLS)
def test_common_noise_is_no_shared_change(kind):
    found = gsi.detect(table_cases.null_table(kind, 8, np.random.default_rng(0)))
    assert confirmed(found.shared).empty and confirmed(found.events).empty


def test_series_that_start_and_stop_together_share_no_change():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(200, 8)) + np.linspace(0, 30, 200)[:, None])
    table.iloc[:80, :4] = table.iloc[140:170, 4:] = np.nan
    assert gsi.detect(table).shared.empty


@pytest.mark.parametrize("select", ["value", ["value"], None])
def test_a_groupby_finds_its_dates_and_matches_different_spans(select):
    long = table_cases.shop().melt("Day", ["Orders", "Wait"], var_name="what")
    groups = long.iloc[30:].sample(frac=1, random_state=0).groupby("what")
    found = gsi.detect(groups if select is None else groups[select])
    (moment,) = confirmed(found.shared).itertuples()
    assert (moment.at, moment.location, set(moment.series)) == (LAUNCH, 100, {"Orders", "Wait"})
    assert found["Orders"].events["location"].tolist() == [70]


def test_a_long_frame_names_its_groupby():
    with pytest.raises(ValueError, match=r"frame.groupby\('variable'\)"):
        gsi.detect(table_cases.shop().melt("Day"))


@pytest.mark.parametrize("library", ["polars", "pyarrow"])
def test_other_frames(library):
    columns = {name: own.to_numpy() for name, own in table_cases.shop().iloc[:, :3].items()}
    module = pytest.importorskip(library)
    table = module.DataFrame(columns) if library == "polars" else module.table(columns)
    assert gsi.detect(table).shared["at"].tolist() == [LAUNCH]


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y", "%b %d, %Y"])
def test_dates_and_values_are_one_series(form):
    frame = table_cases.shop()[["Day", "Orders"]][::-1]
    found = gsi.detect(frame.assign(Day=frame["Day"].dt.strftime(form)))
    assert isinstance(found, gsi.Selection) and found.events["at"].tolist() == [LAUNCH]


def test_a_year_is_the_time():
    assert gsi.detect(gsi.datasets.nile().reset_index()).events["at"].tolist() == [1899]


def test_a_covariate_is_a_column_and_no_series():
    table = table_cases.shop()[["Day", "Orders", "Wait", "Returns"]]
    found = gsi.detect(table, covariates="Returns", noise="independent")
    assert list(found) == ["Orders", "Wait"] and "1 covariate" in repr(found["Wait"])
    assert confirmed(found.shared)["at"].tolist() == [LAUNCH]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (pd.DataFrame({"a": ["x"], "b": ["y"]}), "no column of numbers"),
        (pd.DataFrame({"a": [1.0], "b": [2.0]}), "No series could be analysed. For a"),
        (pd.DataFrame(np.eye(2), columns=["a", "a"]), "several columns called a"),
        (pd.DataFrame({"d": ["01/02/2024", "01/03/2024"], "a": [1, 2]}), "day or the month first"),
        (np.eye(3), "graph='grid'"),
    ],
)
def test_bad_tables(table, cause):
    with pytest.raises(ValueError, match=cause):
        gsi.detect(table)


def test_two_jobs_give_the_same(found):
    again = gsi.detect(table_cases.shop(), n_jobs=2)
    pd.testing.assert_frame_equal(again.events, found.events)


def test_work_reports_its_progress_and_can_be_cancelled():
    shares, stop = [], Event()

    def watch(share):
        shares.append(share)
        if share == 0.5:
            stop.set()

    with cancellable(stop), pytest.raises(Cancelled):
        run_each(abs, [(1,)] * 4, None, watch)
    assert shares == [0.25, 0.5]

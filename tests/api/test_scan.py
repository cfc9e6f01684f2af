"""Many series at once."""

import joblib
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import gsi_widgets as gsi


def many(count):
    rng = np.random.default_rng(0)
    values = rng.normal(size=(120, count))
    values[60:, ::2] += 2
    values[:, 3::50], values[:, 5::70] = 7.0, np.nan
    return pd.DataFrame(values, pd.period_range("2000-01", periods=120, freq="M", name="month"))


def test_one_job_two_jobs_and_dask_agree(tmp_path):
    frame = many(80)
    table = gsi.scan(frame, n_jobs=1)
    assert list(table["series"].unique()) == list(range(80))
    errors = table[table["status"] == "error"].set_index("series")["reason"]
    assert sorted(errors.index) == [5, 75]
    assert list(table[table["series"] == 3]["status"]) == ["no change"]
    assert "0 observed values" in errors[5]
    pd.testing.assert_frame_equal(gsi.scan(frame, n_jobs=2), table, check_exact=True)
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            local_directory=tmp_path,
        ) as cluster,
        Client(cluster) as client,
        joblib.parallel_config(backend="dask"),
    ):
        pd.testing.assert_frame_equal(gsi.scan(frame), table, check_exact=True)
        assert client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks) > 0


def test_rows_are_those_of_summary():
    frame = many(3).assign(words="a")
    table = gsi.scan(frame, gsi.BIC(1), 1.0, declutter=3, level=0.9)
    expected = gsi.fused_lasso(frame[0]).select(gsi.BIC(1), 1.0).summary(declutter=3, level=0.9)
    own = table[table["series"] == 0]
    pd.testing.assert_frame_equal(own[expected.columns], expected, check_dtype=False)
    assert list(table.groupby("series", sort=False)["status"].first()) == [
        *("change", "no change", "change", "error")
    ]


def test_a_long_table_gives_the_same():
    wide = many(6)
    long = (
        wide.melt(var_name="shop", ignore_index=False)
        .reset_index()
        .sort_values("month", kind="stable")
    )
    pd.testing.assert_frame_equal(gsi.scan(long, by="shop", index="month"), gsi.scan(wide))
    pd.testing.assert_frame_equal(gsi.scan(long, by="shop"), gsi.scan(wide))
    pd.testing.assert_frame_equal(gsi.scan(wide[::-1].reset_index()), gsi.scan(wide[::-1]))
    with pytest.raises(ValueError, match="column="):
        gsi.scan(long.assign(cost=1.0), by="shop")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sigma": -1}, "sigma must"),
        ({"contrast": "x"}, "contrast must"),
        ({"by": "z"}, "no column"),
    ],
)
def test_a_mistake_in_the_call_is_raised(options, message):
    with pytest.raises(ValueError, match=message):
        gsi.scan(many(2), **options)


def test_a_numeric_index_column_is_sorted():
    long = pd.DataFrame({"shop": "a", "week": range(120), "sales": many(1)[0].to_numpy()})
    shuffled = long.sample(frac=1, random_state=0)
    expected = list(gsi.scan(long, by="shop", index="week")["pvalue"])
    for table in (
        gsi.scan(shuffled, by="shop", index="week"),
        gsi.scan(shuffled, column="sales", index="week"),
    ):
        assert list(table["pvalue"]) == expected
        assert "sorted" in table["notes"][0]


def test_an_option_of_detect_names_the_switch():
    with pytest.raises(TypeError, match="log= only with detect=True"):
        gsi.scan(pd.DataFrame({"a": [1.0, 2.0, 3.0]}), log=True)

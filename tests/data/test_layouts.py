"""One table gives the same events however it is laid out, and wherever it is held."""

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi

SHOPS = ["north", "south", "west"]
# Each has its times, the name of their column, and how people write one.
CALENDARS = {
    "years": (pd.Index(range(1960, 2020)), "Jahr", int),
    "ISO days": (pd.date_range("2024-01-01", periods=60), "when", "{:%Y-%m-%d}".format),
    "dotted days": (pd.date_range("2024-01-01", periods=60), "Datum", "{:%d.%m.%Y}".format),
    "US days": (pd.date_range("2024-01-01", periods=60), "day", "{:%m/%d/%Y}".format),
    "packed days": (
        pd.date_range("2024-01-01", periods=60),
        "date",
        lambda own: int(f"{own:%Y%m%d}"),
    ),
    "months": (pd.date_range("2015-01-01", periods=60, freq="MS"), "month", "{:%b %Y}".format),
    "quarters": (pd.period_range("2000Q1", periods=60, freq="Q"), "period", str),
    "weeks": (pd.date_range("2024-01-01", periods=60, freq="7D"), "week", "{:%G-W%V}".format),
}


def draw(calendar, seed):
    """Return a table on its true times, the same as it is written, and the name of its times."""
    rng, (times, name, spell) = np.random.default_rng(seed), CALENDARS[calendar]
    steps = (np.arange(60)[:, None] >= rng.integers(15, 45, 3)) * rng.choice([-5, 5], 3)
    table = pd.DataFrame((50 + steps + rng.normal(size=(60, 3))).round(2), times, SHOPS)
    return table, table.set_axis(pd.Index([*map(spell, times)], name=name)), name


def layouts(written, name, rng):
    """Yield each layout's name, a frame, what `detect` is given, and how its file is read."""
    wide = written.reset_index()
    long = wide.melt(name, var_name="shop", value_name="sales")
    mixed = long.sample(frac=1, random_state=rng.integers(99))
    yield "wide", wide, wide, {}
    yield "newest first", wide[::-1], wide[::-1], {}
    yield "shuffled", (own := wide.sample(frac=1, random_state=rng.integers(99))), own, {}
    yield "indexed", None, written[::-1], None
    yield "long", long, long.groupby("shop")["sales"], {"by": "shop"}
    yield "long and shuffled", mixed, mixed.groupby("shop"), {"by": "shop"}
    yield "two levels", None, mixed.set_index(["shop", name]), None
    yield "two levels, one column", None, mixed.set_index([name, "shop"])["sales"], None
    yield (
        "grouped by a level",
        None,
        long[::-1].set_index(["shop", name]).groupby("shop")["sales"],
        None,
    )
    across = written.T.rename_axis(index="shop", columns=None)
    yield "across", across.reset_index(), across, {}
    yield "across, names in a column", None, across.reset_index(), None


def events(given):
    table = gsi.detect(given, noise="independent", season=None, progress=False).events
    table = table.sort_values(["series", "location"], ignore_index=True)
    moments = [own.start_time if isinstance(own, pd.Period) else own for own in table["at"]]
    return table[["series", "location", "change", "pvalue", "confirmed"]].assign(at=moments)


@pytest.mark.parametrize(("seed", "calendar"), [*enumerate(CALENDARS)])
def test_every_layout_gives_the_same_events(seed, calendar, tmp_path):
    table, written, name = draw(calendar, seed)
    expected = events(table)
    assert expected["confirmed"].sum() >= 3
    for layout, frame, given, options in layouts(written, name, np.random.default_rng(seed)):
        ways = {"frame": given}
        if frame is not None:
            frame.to_csv(tmp_path / "table.csv", index=False)
            frame.to_excel(tmp_path / "table.xlsx", index=False)
            ways |= {own.suffix: gsi.read_frame(own, **options) for own in tmp_path.iterdir()}
        for way, own in ways.items():
            found = events(own)
            pd.testing.assert_frame_equal(
                found, expected, check_dtype=False, obj=f"{layout}, {way}"
            )


@pytest.mark.parametrize("calendar", CALENDARS)
def test_scan_reads_a_table_as_detect_does(calendar):
    table, written, name = draw(calendar, 0)
    long = written.reset_index().melt(name, var_name="shop")[::-1]
    expected = gsi.scan(table, gsi.Steps(1))[["series", "location", "change"]]
    for found in (
        gsi.scan(written[::-1].reset_index(), gsi.Steps(1)),
        gsi.scan(long, gsi.Steps(1), by="shop"),
    ):
        pd.testing.assert_frame_equal(
            found[[*expected]].sort_values("series", ignore_index=True), expected
        )
    with pytest.raises(ValueError, match="Give by='shop'"):
        gsi.scan(long)


@pytest.mark.parametrize("parts", ["%b", "%B", "%m", "M%m"])
@pytest.mark.parametrize("form", ["in two columns", "merged years", "months across", "months down"])
def test_years_and_months(form, parts, tmp_path):
    y = draw("months", 0)[0]["north"]
    table = pd.DataFrame(
        {"Year": y.index.year, "Mese": y.index.strftime(parts), "sales": y.to_numpy()}
    )
    grid = pd.DataFrame(y.to_numpy().reshape(5, 12), range(2015, 2020), table["Mese"][:12].tolist())
    frame = {
        "in two columns": table,
        "merged years": table.assign(Year=table["Year"].mask(table["Year"].duplicated())),
        "months across": grid.assign(Annual=grid.mean(axis=1)).rename_axis("Year").reset_index(),
        "months down": grid.T.rename_axis("Month").reset_index(),
    }[form]
    frame.to_excel(tmp_path / "table.xlsx", index=False)
    read = gsi.read_series(tmp_path / "table.xlsx")
    assert read.tolist() == y.tolist() and read.index.equals(y.index.to_period("M"))
    assert gsi.detect(frame).events["at"].tolist() == gsi.detect(y).events["at"].tolist()


def test_days_by_hours(tmp_path):
    y = pd.Series(np.arange(72.0), pd.date_range("2024-03-01", periods=72, freq="h"))
    hours = [f"{hour}:00" for hour in range(24)]
    pd.DataFrame(y.to_numpy().reshape(3, 24), y.index[::24], hours).to_csv(tmp_path / "load.csv")
    assert gsi.read_series(tmp_path / "load.csv").to_dict() == y.to_dict()

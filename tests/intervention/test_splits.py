"""Changes in the coefficients of a regression."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import gsi_widgets as gsi
from gsi_widgets._intervention.series.splits import gains_in_place_of

from ..regression_cases import NOISES, relation

WHITE = NOISES["White"]


def detected(seed, errors):
    y, table, at = relation(np.random.default_rng(seed), errors)
    return gsi.detect(y, covariates=table, change="coefficients"), at


def test_the_gains_are_those_of_a_dense_regression_at_each_place():
    fit = detected(0, 12)[0]._inquiry.analysis.automatic.fit
    observed, gains = fit.observed, gains_in_place_of(fit, 0)
    assert fit.description.dynamics.value and not fit.description.drifts

    def error(design):
        solved = fit.noise.solve(design)
        left = observed.y - np.linalg.solve(solved @ design.T, solved @ observed.y) @ design
        return left @ fit.noise.solve(left) / fit.sigma**2

    for at in (15, 80, 170):
        split = np.vstack([observed.varying, observed.varying * (np.arange(200) >= at)])
        assert gains[at] == pytest.approx(error(observed.varying) - error(split), rel=1e-5)


def test_a_change_is_one_row_and_each_segment_has_every_term():
    found, at = detected(1, 14)
    (row,) = found.events.itertuples()
    assert (row.kind, row.term, row.verdict) == ("coefficients", "price", "break")
    assert row.earliest <= at <= row.latest and found.test(row).pvalue == row.pvalue
    table = found.coefficients
    assert table.term.tolist() == ["level", "price", "rain"] * 2
    assert table.start.tolist() == [0] * 3 + [row.at] * 3
    assert table.end.tolist() == [row.at - 1] * 3 + [199] * 3
    assert table.query("term == 'price'").estimate.tolist() == pytest.approx(
        [row.before, row.after]
    )


def test_a_known_date_in_independent_noise_gets_chows_test():
    y, table, at = relation(np.random.default_rng(2), 2.5, noise=WHITE)
    found = gsi.detect(y, covariates=table, change="coefficients", noise="independent", known=at)
    design = np.column_stack([np.ones(200), table])
    parts = (slice(None), slice(at), slice(at, None))
    whole, *sides = (np.linalg.lstsq(design[own], y[own], rcond=None)[1].item() for own in parts)
    ratio = (whole - sum(sides)) / 3 / (sum(sides) / 194)
    assert found.events.pvalue.item() == pytest.approx(stats.f.sf(ratio, 3, 194), rel=0.02)
    assert found.events.planned.item() and len(found.effects) == 1


def test_a_relation_that_changes_and_changes_back_among_gaps_and_a_season():
    rng, t = np.random.default_rng(0), np.arange(400)
    price = pd.Series(rng.normal(size=400), pd.date_range("2024", periods=400), name="price")
    y = (2 + 2 * ((t >= 150) & (t < 210))) * price + 3 * (t % 7 > 4) + rng.normal(size=400)
    events = gsi.detect(
        y.mask(rng.random(400) < 0.1), covariates=price, change="coefficients"
    ).events
    assert events.confirmed.all() and events.episode.tolist() == [1, 2]
    np.testing.assert_allclose(events.location, [150, 210], atol=6)


@pytest.mark.slow
def test_power_and_false_claims_under_correlated_noise():
    claims = sum((detected(seed, 0)[0].events.verdict != "unclear").any() for seed in range(200))
    hits = 0
    for seed in range(60):
        found, at = detected(seed, 8)
        hits += (found.events.confirmed & (abs(found.events.location - at) <= 10)).any()
    assert claims <= 12 and hits >= 54


@pytest.mark.slow
def test_a_slow_walk_is_seldom_a_break_in_the_relation():
    noise, breaks = NOISES["A slow walk under white noise"], 0
    for seed in range(60):
        y, table, _ = relation(np.random.default_rng(seed), noise=noise)
        breaks += gsi.detect(y, covariates=table, change="coefficients").events.confirmed.any()
    assert breaks <= 3


def test_bad_input_is_refused_with_its_cause():
    y, table, _ = relation(np.random.default_rng(0))
    many = np.random.default_rng(0).normal(size=(200, 60))
    for options, cause in [
        ({}, "needs covariates"),
        ({"covariates": table.assign(twice=2 * table.rain)}, "collinear: twice follows from rain"),
        ({"covariates": many}, "60 covariates are too many for 200 points"),
        ({"covariates": table, "known": 198}, "needs 4 points on each side"),
        ({"covariates": table, "known": [(50, 60)]}, "period moves the level"),
        ({"covariates": table, "penalty": 2}, "takes no penalty"),
        ({"covariates": table, "guarantee": "conditional"}, "needs guarantee='simultaneous'"),
    ]:
        with pytest.raises(ValueError, match=cause):
            gsi.detect(y, change="coefficients", **options)
    with pytest.raises(ValueError, match="is for one series"):
        gsi.detect(table.assign(y=y), covariates="rain", change="coefficients")
    with pytest.raises(ValueError, match="no coefficients"):
        gsi.detect(np.eye(8), graph="grid", change="coefficients")


def test_a_step_in_the_level_alone_is_one_row_and_shows_in_the_trend():
    y, table, at = relation(np.random.default_rng(3), noise=WHITE)
    found = gsi.detect(y + 4 * (y.index >= at), covariates=table, change="coefficients")
    assert found.events[["location", "term"]].values.tolist() == [[at, "level"]]
    assert found.trend[at] - found.trend[at - 1] == pytest.approx(found.events.change.item())


def test_a_covariate_may_be_called_level():
    y, table, _ = relation(np.random.default_rng(1), 14)
    for change in ("level", "coefficients"):
        usual, renamed = (
            gsi.detect(y, covariates=own, change=change).coefficients
            for own in (table, table.rename(columns={"price": "level"}))
        )
        pd.testing.assert_frame_equal(renamed.drop(columns="term"), usual.drop(columns="term"))
    assert renamed.term[:3].tolist() == ["(level)", "level", "rain"]

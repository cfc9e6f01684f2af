"""The quick form of the paper's experiments, and the two baselines.

The draws are seeded, so nothing here is flaky. Tolerances are still set as if they were not:
`LIMIT` standard errors is passed by chance about once in 2,000 comparisons.
"""

import itertools
import math
from functools import cache

import numpy as np
import pytest
from scipy import stats

import gsi_widgets as gsi
from benchmarks.paper import cgh as cgh_table
from benchmarks.paper import comparators, smuce, splitting, stopping
from benchmarks.paper.command import EXPERIMENTS, main
from benchmarks.paper.kinds import KINDS
from benchmarks.paper.report import Rate, rate
from benchmarks.paper.simulation import Study

from ..helpers import CONDITIONINGS, ROOT, bump, cgh

LIMIT = 3.5


@cache
def report(name):
    return EXPERIMENTS[name](Study(quick=True))


def rows(name, table):
    return report(name).tables[table].rows


def pooled(shares):
    shares = list(shares)
    count = sum(share.count for share in shares)
    value = sum(share.value * share.count for share in shares) / count
    return Rate(value, math.sqrt(value * (1 - value) / count), count)


def assert_rate(share, nominal):
    """An exact binomial test, at the level that goes with `LIMIT`."""
    hits = round(share.value * share.count)
    assert stats.binomtest(hits, share.count, nominal).pvalue > 2 * stats.norm.sf(LIMIT), share


def assert_above(larger, smaller):
    """Rates from the same draws are positively correlated, which only makes this stricter."""
    assert larger.value - smaller.value > LIMIT * math.hypot(larger.error, smaller.error)


@pytest.mark.slow
def test_detection_rates_are_the_papers():
    quoted = [row for row in rows("jumps", "jumps") if row["Paper"]]
    assert len(quoted) == 5
    for row in quoted:
        assert_rate(row["Detected"], float(row["Paper"]) / 100)


def test_spike_and_segment_tests_behave_as_in_the_paper():
    _, weak, strong, off, first, second = rows("jumps", "jumps")
    for on in CONDITIONINGS:
        for row in (weak, strong, off):
            assert_above(row[f"Segment, {on}"], row[f"Spike, {on}"])
        # One place off the jump, the spike's null hypothesis is true.
        assert_rate(off[f"Spike, {on}"], 0.05)
        assert_above(second[f"Segment, {on}"], first[f"Segment, {on}"])
    assert_above(second["Segment, model"], second["Segment, path"])


@pytest.mark.parametrize(("rule", "paper"), [("AIC", 2.5), ("BIC", 1.7)])
@pytest.mark.slow
def test_mean_steps_are_the_papers(rule, paper):
    means = [row[rule] for row in rows("stopping", "steps") if 1 <= row["Jump"] <= 2]
    error = math.hypot(*(each.error for each in means)) / len(means)
    # The paper rounds to one decimal.
    assert abs(np.mean([each.value for each in means]) - paper) < 0.05 + LIMIT * error


def test_the_separate_criterion_is_the_packages_when_it_starts_at_zero():
    steps = set()
    for seed in range(60):
        y = bump(seed, n=20, height=seed % 3)
        problem = gsi.fused_lasso(y)
        entries = [row + 1 for row, _ in problem.path(19).actions]
        for rule, price in ((gsi.AIC(2), 2), (gsi.BIC(2), math.log(20))):
            step = problem.select(rule, sigma=1).step
            assert stopping.criterion_step(y, entries, price, first=0) == step
            later = stopping.criterion_step(y, entries, price, first=1)
            assert later == step if step else later >= 1
            steps.add(step)
    assert {0, 1, 2, 3} <= steps


def test_power_falls_from_a_fixed_step_to_bic_to_aic():
    strong = [row for row in rows("stopping", "power") if row["Jump"] >= 1.5]
    fixed, bic, aic = (
        pooled(row[f"{rule}, path"] for row in strong) for rule in ("Fixed", "BIC", "AIC")
    )
    assert_above(fixed, bic)
    assert_above(bic, aic)


@pytest.mark.slow
def test_smuce_is_weak_at_small_jumps_and_the_comparators_hold_their_level():
    small = [row for row in rows("comparators", "power") if row["Jump"] <= 1.5]
    assert_above(pooled(row["path"] for row in small), pooled(row["SMUCE"] for row in small))
    null = rows("comparators", "null")
    for method in (*CONDITIONINGS, "Splitting"):
        assert_rate(pooled(row[method] for row in null), 0.05)
    # A simultaneous band is conservative for one contrast.
    assert pooled(row["SMUCE"] for row in null).value < 0.05


def test_a_strong_knot_is_found_and_confirmed():
    flat, *_, strong = rows("trend", "trend")
    assert_above(strong["Detected"], flat["Detected"])
    for on in CONDITIONINGS:
        # The paper has nearly full power; a half is what some 30 draws can establish.
        assert strong[on].value - LIMIT * strong[on].error > 0.5


@pytest.mark.slow
def test_the_model_has_more_power_than_the_path_on_a_grid():
    small = rows("grid", "power")[-1]
    for case in ("If exact", "All draws"):
        assert_above(small[f"{case}, model"], small[f"{case}, path"])


def test_the_regression_confirms_its_three_changes():
    # Each change is some 50 standard errors, and the tests cannot miss one that is found.
    found = [row for row in rows("regression", "first") if abs(row["Change"]) > 1]
    assert [row["Stock"] for row in found] == [1, 1, 2]
    # Within the radius of decluttering, and five standard errors of about 0.04.
    assert [row["Location"] for row in found] == pytest.approx([83, 166, 125], abs=10)
    assert [row["Change"] for row in found] == pytest.approx([2, -2, 2], abs=0.2)
    assert all(row["p, model"] < 0.05 for row in found)


@pytest.mark.slow
def test_decluttering_raises_power():
    real = rows("declutter", "declutter")[1::2]
    for on in CONDITIONINGS:
        assert_above(
            *(pooled(row[f"{when}, {on}"] for row in real) for when in ("After", "Before"))
        )


@pytest.mark.parametrize("on", CONDITIONINGS)
@pytest.mark.slow
def test_every_kind_of_problem_is_calibrated(on):
    errors, coverage = rows("calibration", "errors"), rows("calibration", "coverage")
    assert [row["Problem"] for row in errors] == list(KINDS)
    # Bonferroni over the kinds, at the level that goes with LIMIT.
    assert min(row[f"KS p, {on}"] for row in errors) > 2 * stats.norm.sf(LIMIT) / len(KINDS)
    assert_rate(pooled(row[on] for row in errors), 0.05)
    assert_above(pooled(row["naive"] for row in errors), pooled(row[on] for row in errors))
    for case in ("No change", "Real change"):
        assert_rate(pooled(row[f"{case}, {on}"] for row in coverage), 0.95)


def test_ignoring_correlation_breaks_the_level():
    def error(told):
        table = rows("robustness", "correlation")
        return pooled(row["Type I, model"] for row in table if row["Correlation"] == told)

    assert_rate(error("given"), 0.05)
    assert_above(error("ignored, sigma estimated"), error("given"))


@pytest.mark.slow
def test_the_cgh_table_rounds_to_the_papers():
    tables = cgh_table.run(Study(cgh=cgh())).tables
    for name, paper in (("plain", cgh_table.PAPER_PLAIN), ("sparse", cgh_table.PAPER_SPARSE)):
        ours = {row["Location"]: f"{row['path']:.2f}" for row in tables[name].rows if row["Paper"]}
        assert ours == paper
    found = splitting.split_pvalues(cgh(), 0.46, gsi.Steps(18), first=1)
    assert all(found[location] < 0.005 for location in cgh_table.PAPER_SPLIT)


@pytest.mark.parametrize("name", [name for name in EXPERIMENTS if name != "cgh"])
def test_the_page_has_every_table_and_picture(name):
    page = (ROOT / "docs/paper.md").read_text(encoding="utf-8")
    for table in report(name).tables.values():
        assert "\n".join(table.markdown().splitlines()[:4]) in page
    if report(name).panels:
        assert f"(images/validation-{name}.png)" in page
        assert (ROOT / f"docs/images/validation-{name}.png").exists()


@pytest.mark.slow
def test_the_command_writes_the_same_tables_with_two_jobs(tmp_path, capsys):
    main(["--quick", "--jobs", "2", "--only", "trend", "--only", "cgh", "--out", str(tmp_path)])
    printed = capsys.readouterr().out
    assert (tmp_path / "trend.md").read_text(encoding="utf-8") == report("trend").markdown()
    assert report("trend").markdown() in printed
    assert "skipped" in printed and "--cgh FILE" in printed
    assert (tmp_path / "validation-trend.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("text", [None, "", "a,b\n1,2\n", "log_ratio\nx\n", "log_ratio\n1\n2\n"])
def test_a_bad_cgh_file_is_refused_before_anything_runs(text, tmp_path, capsys):
    file = tmp_path / "ratios.csv"
    if text is not None:
        file.write_text(text)
    with pytest.raises(SystemExit):
        main(["--cgh", str(file), "--out", str(tmp_path / "out")])
    assert "ratios.csv" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_rate_has_the_binomial_error():
    assert str(rate([True] * 20 + [False] * 80)) == "20.0 ± 4.0"
    assert str(rate([])) == "no draws"


def intervals(start, stop):
    return itertools.combinations(range(start, stop + 1), 2)


def allowance(n, length):
    return math.sqrt(2 * math.log(math.e * n / length))


def brute_force_band(y, sigma, q):
    """Try every set of jumps, fewest first."""
    n = len(y)
    low, high = np.full(n, np.inf), np.full(n, -np.inf)
    for jumps in range(n):
        for cuts in itertools.combinations(range(1, n), jumps):
            least, most = np.full(n, -np.inf), np.full(n, np.inf)
            for start, stop in itertools.pairwise((0, *cuts, n)):
                for i, j in intervals(start, stop):
                    radius = sigma * (q + allowance(n, j - i)) / math.sqrt(j - i)
                    least[start:stop] = max(least[start], y[i:j].mean() - radius)
                    most[start:stop] = min(most[start], y[i:j].mean() + radius)
            if (least <= most).all():
                low, high = np.minimum(low, least), np.maximum(high, most)
        if np.isfinite(low).all():
            return low, high, jumps
    raise AssertionError("a jump at every point always passes")


def test_the_smuce_band_matches_brute_force():
    rng, seen = np.random.default_rng(0), set()
    for n, sigma, q in itertools.product(range(1, 9), (0.15, 0.3, 1.0), (-0.5, 1.0)):
        y = rng.normal(size=n).cumsum()
        low, high, jumps = brute_force_band(y, sigma, q)
        band = smuce.band(y, sigma, q)
        assert band.jumps == jumps
        # The two differ only in the order of summation.
        np.testing.assert_allclose([band.low, band.high], [low, high], atol=1e-12)
        seen.add(jumps)
    assert {0, 1, 2, 3} <= seen


def test_the_multiscale_statistic_matches_its_definition():
    noise = np.random.default_rng(0).normal(size=(5, 7))
    expected = [
        max(abs(row[i:j].sum()) / (j - i) ** 0.5 - allowance(7, j - i) for i, j in intervals(0, 7))
        for row in noise
    ]
    np.testing.assert_allclose(smuce.statistic(noise), expected, atol=1e-12)


def test_the_smuce_band_covers_a_constant_at_its_level():
    rng = np.random.default_rng(0)
    q = smuce.quantile(12, 0.8, 20_000, rng)
    bands = [smuce.band(2 * rng.normal(size=12), 2, q) for _ in range(600)]
    assert_rate(rate([not b.jumps and b.low[0] <= 0 <= b.high[0] for b in bands]), 0.8)


def test_smuce_is_asked_about_the_packages_contrast():
    y = bump(0)
    selection = gsi.fused_lasso(y).select(gsi.Steps(3), sigma=1)
    for location in selection.changepoints:
        v = comparators.segment_contrast(selection, location, len(y))
        assert v @ y == pytest.approx(selection.test(location, progress=False).estimate)
    band = smuce.Band(np.array([0.0, 3.0]), np.array([1.0, 5.0]), 1)
    assert band.interval(np.array([-1.0, 1.0])) == (2, 5)


def test_splitting_tests_on_the_points_that_it_did_not_fit():
    y = np.zeros(9)
    y[4:8:2], y[5:8:2] = -10, -1
    assert splitting.split_pvalues(y, 1, gsi.Steps(1)) == pytest.approx({4: stats.norm.sf(1)})
    found = splitting.split_pvalues(y, 5, gsi.Steps(1), first=1)
    assert found == pytest.approx({4: stats.norm.sf(2)})


def test_cross_validation_keeps_both_sides_of_a_tall_bump():
    y = bump(0, height=8)
    step = splitting.cross_validated_step(y)
    assert {20, 40} <= set(gsi.fused_lasso(y).select(gsi.Steps(step), sigma=1).changepoints)
    # Overfitting would run on towards all 59 steps.
    assert step < 15

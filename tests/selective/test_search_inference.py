"""Conditional tests for rules with no path, against literal reruns and null simulations."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import gsi_widgets as gsi
from gsi_widgets._api import progress
from gsi_widgets._api.inquiry import Inquiry
from gsi_widgets._app.cli import main

from ..helpers import assert_calibrated, bump
from ..widget_state import page_text, settled


def model_of(selection):
    if hasattr(selection, "clusters"):
        return selection.clusters, selection.summary(time_limit=0)["sign"].tolist()
    return selection.changepoints, selection.signs


def keeps(make, y, rules, direction, offsets, sigma=1):
    """Say at each offset whether every rule, run afresh, gives the model that it gave for y."""

    def models(data):
        return [model_of(make(data).select(rule, sigma)) for rule in rules]

    observed = models(y)
    return np.array([models(y + offset * direction) == observed for offset in offsets])


def line_of(selection, index, sigma):
    """Return the direction of a series' test, in standard errors."""
    start, place, stop = [0, *selection.changepoints, len(sigma)][index : index + 3]
    before, after = (np.sum(sigma[a:b] ** -2.0) for a, b in ((start, place), (place, stop)))
    direction = np.zeros(len(sigma))
    direction[start:place], direction[place:stop] = -1 / before, 1 / after
    return selection.signs[index] * direction / math.sqrt(1 / before + 1 / after)


@pytest.mark.parametrize("seed", range(12))
def test_the_exact_set_is_where_a_rerun_agrees(seed):
    rng, n = np.random.default_rng(seed), (40, 170)[seed % 2]
    sigma = rng.uniform(0.5, 2, n) if seed % 3 == 0 else np.ones(n)
    y = np.repeat(1.5 * rng.normal(size=5), n // 5) + sigma * rng.normal(size=n)
    rule = gsi.Search(0.4, min_size=(1, 1, 2, 4)[seed % 4])
    selection = gsi.fused_lasso(y).select(rule, sigma)
    assert selection.changepoints
    for index, place in enumerate(selection.changepoints[:4]):
        pieces = np.array(selection.test(place)._limits.pieces())
        ends = pieces[np.isfinite(pieces)]
        offsets = np.concatenate([ends - 1e-4, ends + 1e-4, rng.uniform(-10, 20, 25)])
        inside = ((pieces[:, :1] <= offsets) & (offsets <= pieces[:, 1:])).any(axis=0)
        direction = line_of(selection, index, sigma)
        agrees = keeps(gsi.fused_lasso, y, [rule], direction, offsets, sigma)
        assert inside.tolist() == agrees.tolist()


def ragged(y):
    """A detector whose model comes and goes along any line."""
    return [int(np.abs(np.diff(y)).argmax()) + 1] if math.sin(4 * y[:20].sum()) > -0.5 else []


def image(y):
    return gsi.grid_fused_lasso(y.reshape(5, 6))


@pytest.mark.parametrize(
    ("make", "rules"),
    [
        (gsi.fused_lasso, [gsi.Detector(ragged)]),
        (gsi.fused_lasso, [gsi.Search(0.5), gsi.Search(0.25)]),
        (gsi.trend_filter, [gsi.Search(0.5)]),
        (image, [gsi.Search(0.5)]),
    ],
    ids=["ragged", "two searches", "trend", "image"],
)
def test_the_lattice_gives_the_literal_sum_and_its_bounds_hold(make, rules, monkeypatch):
    monkeypatch.setattr("gsi_widgets._selective.conditional.REPORT_EVERY", 0)
    y, v = bump(2, 30), np.where(np.arange(30) >= 12, 1.0, -1.5) / math.sqrt(45)
    selection, bounds = make(y).select(rules[0], 1, viewed=rules[1:]), []
    assert selection._inquiry.model
    result = selection.test_contrast(
        v, alternative="greater", progress=lambda bound, _: bounds.append(bound)
    )
    step = 0.015 if len(rules) == 2 else 0.05
    offsets = step * np.arange(-int(6.5 / step), int(6.5 / step) + 1)
    kept = offsets[keeps(make, y, rules, v, offsets)]

    def tail(mean, way):
        weights = stats.norm.pdf(v @ y + kept - mean)
        return weights[way * kept >= 0].sum() / weights.sum()

    assert 20 < len(kept) < len(offsets) - 10 and not result.is_bound
    assert result.pvalue == pytest.approx(tail(0, 1), rel=1e-3)
    low, high = result.confidence_interval(0.9)
    assert [tail(low, 1), tail(high, -1)] == pytest.approx([0.05, 0.05], rel=0.02)
    running = [bound.pvalue for bound in bounds] + [result.pvalue]
    assert running[0] == 1 and (np.diff(running) <= 1e-12).all() and len(running) > 3


def test_null_pvalues_are_uniform_when_both_kinds_of_rule_were_viewed():
    rng, results = np.random.default_rng(0), []
    while len(results) < 300:
        problem = gsi.fused_lasso(rng.normal(size=30))
        selection = problem.select(gsi.Search(0.4), sigma=1, viewed=[gsi.Steps(1)])
        results += [selection.test(place) for place in selection.changepoints[:1]]
    assert_calibrated(results)


def test_a_path_rule_is_narrowed_to_where_a_viewed_search_holds():
    y, rules, narrowed = bump(1), [gsi.Steps(2), gsi.Search(0.3)], 0
    alone, both = (gsi.fused_lasso(y).select(rules[0], 1, viewed=v) for v in ([], rules[1:]))
    for index, place in enumerate(both.changepoints):
        result = both.test(place)
        ends = (np.array(result.truncation) - result.estimate) / result.std_error
        ends, direction = ends[np.abs(ends) < 7], line_of(both, index, np.ones(60))
        assert keeps(gsi.fused_lasso, y, rules, direction, ends * (1 - 1e-5)).all()
        assert not keeps(gsi.fused_lasso, y, rules, direction, ends * (1 + 1e-3)).any()
        narrowed += result.truncation != alone.test(place).truncation
    assert narrowed


def test_ruptures_as_a_detector():
    ruptures = pytest.importorskip("ruptures")
    detector = gsi.Detector(lambda y: ruptures.Binseg(jump=1).fit_predict(y, n_bkps=1))
    y = gsi.datasets.nile()
    selection = gsi.fused_lasso(y).select(detector)
    result = selection.test(label=1899)
    assert (selection.changepoints, selection.signs) == ([28], [-1])
    assert result.change == pytest.approx(y.iloc[28:].mean() - y.iloc[:28].mean())
    assert result.naive_pvalue < result.pvalue < 1e-8
    assert selection.test(28, time_limit=0).is_bound


def test_a_detector_on_an_image_may_change_its_argument():
    def threshold(pixels):
        pixels -= 5
        return pixels > 0

    y = np.random.default_rng(0).normal(size=(4, 5))
    y[:2, :2] += 10
    selection = gsi.grid_fused_lasso(y).select(gsi.Detector(threshold), sigma=1)
    assert selection.clusters[0] == {(0, 0), (0, 1), (1, 0), (1, 1)}
    assert selection.test((0, 1)).change == pytest.approx(-10, abs=1.5)


def test_a_tie_at_the_estimate_is_no_evidence():
    def largest(y):
        return [len(y) - 1 - int(np.diff(y)[::-1].argmin())]

    y = np.array([0.0, 3, 3, 0, 0, 3, 3, 0])
    assert gsi.fused_lasso(y).select(gsi.Detector(largest), 1).test(7).tied


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda y, answers=iter([[3], [4]]): next(answers), "two answers"),  # noqa: B008
        (lambda y: [2.5], "whole numbers"),
        (lambda y: None, "whole numbers"),
        (lambda y: y > 0, "whole numbers"),
        (lambda y: [99], "gave 99, but a change here lies from 1 to 59"),
    ],
)
def test_a_bad_detector(function, cause):
    with pytest.raises(ValueError, match=cause):
        gsi.fused_lasso(bump(0)).select(gsi.Detector(function))


def test_a_detector_that_changes_its_mind_later_is_refused():
    answer = [20]
    selection = gsi.fused_lasso(bump(0)).select(gsi.Detector(lambda y: answer))
    answer[0] = 21
    with pytest.raises(ValueError, match="two answers"):
        selection.test(20)


def test_a_selection_is_pickled_after_a_test():
    selection = gsi.trend_filter(bump(0, height=4)).select(gsi.Search(2))
    result = selection.test(selection.changepoints[0])
    assert pickle.loads(pickle.dumps(selection)).test(result.target) == result


def test_generated_code_repeats_every_kind_of_view():
    y = bump(3, height=3)
    explorer = settled(gsi.explore(y, gsi.Detector(ragged), sigma=1.0))
    explorer.stop = gsi.Steps(1)
    explorer._controls.rule.choice.value = "Search"
    settled(explorer)._controls.rule.knobs["penalty"].value = 1.5
    settled(explorer).correlation = 0.3
    result = explorer.test(explorer.selection.changepoints[0])
    assert (explorer.stop, result.models_viewed) == (gsi.Search(1.5), 5)
    names = {"y": y, "function": ragged}
    exec(explorer.code, names)
    assert names["results"] == [result]


def hidden_bump():
    y = np.random.default_rng(0).normal(size=4_000)
    y[1_700:1_710] += 5
    return y


def test_advice_is_printed_and_revealed_but_never_blind():
    assert "fits these data far better, with 2 changepoints" in repr(
        gsi.fused_lasso(hidden_bump()).select()
    )
    assert "better" not in repr(gsi.fused_lasso(gsi.datasets.nile()).select())
    explorer = gsi.explore(hidden_bump(), gsi.Steps(1))
    explorer.test_all()
    assert "far better" not in page_text(explorer) + repr(explorer.selection)
    explorer.reveal()
    assert "far better" in page_text(explorer)
    explorer.stop = gsi.Search()
    assert "far better" not in page_text(explorer)


def test_one_bar_covers_a_summary(monkeypatch, capsys):
    monkeypatch.setattr(progress, "DELAY", 0)
    made = []
    tqdm = pytest.importorskip("tqdm").tqdm
    monkeypatch.setattr("tqdm.tqdm", lambda **options: made.append(options) or tqdm(**options))
    gsi.fused_lasso(bump(0)).select(gsi.Steps(4)).summary()
    assert [options["total"] for options in made] == [4]


def test_the_command_line_and_scan(tmp_path, capsys, monkeypatch):
    frame = pd.DataFrame({"y": hidden_bump()})
    frame.to_csv(file := tmp_path / "bump.csv", index=False)
    assert gsi.scan(frame, gsi.Search())["location"].tolist() == [1_700, 1_710]
    assert main(["test", str(file), "--rule", "search", "--min-size", "3"]) == 0
    assert "2 changepoints, by Search(min_size=3)" in capsys.readouterr().out
    assert main(["test", str(file), "--penalty", "2"]) == 1

    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(Inquiry, "summary", interrupt)
    assert main(["test", str(file), "--steps", "150"]) == 130
    said = capsys.readouterr().out
    assert "150 tests to make" in said and "Try --rule search" in said

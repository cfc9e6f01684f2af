"""The conditional test with sigma unknown, against plain t-tests and brute force."""

import json
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import linalg, stats

import gsi_widgets as gsi
from gsi_widgets._app.cli import main
from gsi_widgets._core.structures.base import Declutter
from gsi_widgets._selective.unknown_sigma.reruns import Reruns

from ..helpers import bump, is_uniform, white
from ..widget_state import page_text, sent_state, settled

UNKNOWN = "unknown"


def step(seed, n=24, height=2.0):
    return white(n, seed) + height * (np.arange(n) >= n // 2)


def indicators(labels):
    return 1.0 * (np.asarray(labels)[:, None] == np.unique(labels))


def on_grid(y):
    return gsi.grid_fused_lasso(y.reshape(3, -1))


def model_of(selection):
    return selection._inquiry.model


def first_test(selection, **options):
    changes = selection._inquiry.structure.changes(selection._inquiry.model, Declutter())
    return selection.test(changes[0].target, progress=False, **options)


def regression_t_test(y, design, v, correlation):
    """Return the estimate, its standard error, and the degrees of freedom, with Cv fitted too."""
    root = linalg.cholesky(correlation, lower=True)
    columns = linalg.orth(linalg.solve(root, np.column_stack([design, correlation @ v])))
    plain = linalg.solve(root, y)
    residual, freedom = plain - columns @ (columns.T @ plain), len(y) - columns.shape[1]
    return v @ y, np.sqrt(residual @ residual / freedom * (v @ correlation @ v)), freedom


LINE = np.column_stack([np.ones(12), np.arange(12)])
AR1 = linalg.toeplitz(0.5 ** np.arange(12))


@pytest.mark.parametrize(
    ("build", "design", "correlation"),
    [
        (gsi.fused_lasso, LINE[:, :1], None),
        (gsi.fused_lasso, LINE[:, :1], 0.5),
        (gsi.fused_lasso, LINE[:, :1], AR1),
        (gsi.trend_filter, LINE, None),
        (gsi.trend_filter, LINE, 0.5),
        (lambda y: gsi.graph_fused_lasso(y, nx.cycle_graph(12)), LINE[:, :1], None),
        (lambda y: gsi.graph_fused_lasso(y, nx.cycle_graph(12)), LINE[:, :1], AR1),
    ],
)
def test_with_no_selection_it_is_the_t_test(build, design, correlation):
    y, v = step(1, 12, 1.5), np.repeat([-1 / 6, 1 / 6], 6)
    result = build(y).select(gsi.Steps(0), UNKNOWN, correlation=correlation).test_contrast(v)
    matrix = np.eye(12) if correlation is None else AR1
    estimate, error, freedom = regression_t_test(y, design, v, matrix)
    expected = 2 * stats.t.sf(abs(estimate) / error, freedom)
    assert (result.std_error, result.naive_pvalue) == pytest.approx((error, expected), rel=1e-9)
    # The data's own point counts whole in the tail, which adds half a step of 0.01.
    assert expected <= result.pvalue <= 1.02 * expected
    margin = stats.t.isf(0.05, freedom) * error
    low, high = result.confidence_interval(0.9)
    assert margin <= estimate - low <= 1.01 * margin and margin <= high - estimate <= 1.01 * margin
    assert not result.plug_in


def test_a_fixed_changepoint_gives_the_two_sample_t_test_given_its_sign():
    y = step(2, 16, 1.0)
    result = gsi.fused_lasso(y).select(gsi.Detector(lambda _: [8]), UNKNOWN).test(8)
    expected = stats.ttest_ind(y[8:], y[:8]).pvalue
    assert expected <= result.pvalue <= 1.08 * expected


def design_of(selection, n):
    if selection._inquiry.structure.has_clusters:
        return np.array([[divmod(i, 4) in own for own in selection.clusters] for i in range(n)])
    x = np.arange(n)
    if not selection._inquiry.structure.order:
        return indicators(np.searchsorted(selection.changepoints, x, side="right"))
    return np.column_stack([x**0, x, *(np.maximum(x - at, 0) for at in selection.changepoints)])


def integrated(y, design, v, same_models, value=0.0, count=400):
    """Return the upper tail by the midpoint rule, selecting afresh at each angle.

    The angles crowd towards the observed one, where the set may be narrow.
    """
    basis, unit = linalg.orth(1.0 * design), v / linalg.norm(v)
    residual, along = y - basis @ (basis.T @ y), (v @ y - value) / linalg.norm(v)
    size, rest = linalg.norm(residual), y - residual - along * unit
    radius, observed = np.hypot(along, size), np.arctan2(along, size)
    shares, masses = (np.arange(count) + 0.5) / count, []
    for reach in (np.pi / 2 - observed, -np.pi / 2 - observed):
        angles, mass = observed + reach * shares**2, 0.0
        weights = np.cos(angles) ** (len(y) - basis.shape[1] - 1) * abs(reach) * shares
        for angle, weight in zip(angles, weights, strict=True):
            point = rest + radius * (np.sin(angle) * unit + np.cos(angle) * residual / size)
            if weight > 1e-6 * mass and same_models(point):
                mass += weight
        masses.append(mass)
    return masses[0] / sum(masses)


def contrast_of(selection, result):
    structure, tidy = selection._inquiry.structure, Declutter()
    return structure.question(selection._inquiry.model, result.target, "segment", tidy).contrast


@pytest.mark.parametrize(
    ("build", "y", "rule", "viewed"),
    [
        (gsi.fused_lasso, step(3), gsi.BIC(), []),
        (gsi.fused_lasso, step(4), gsi.Steps(2), []),
        (gsi.fused_lasso, step(5), gsi.Steps(1), [(gsi.BIC(), None), (gsi.AIC(), 0.8)]),
        (gsi.fused_lasso, step(8), gsi.Steps(1), [(gsi.BIC(), None)]),
        (gsi.fused_lasso, step(6), gsi.Search(), []),
        (gsi.trend_filter, white(14, 7) + np.abs(np.arange(14) - 7), gsi.BIC(), []),
        (on_grid, step(8, 12, 3.0), gsi.Size(2), []),
    ],
)
def test_it_matches_a_fine_integral(build, y, rule, viewed):
    def models(values):
        problem = build(values)
        return [model_of(problem.select(*each)) for each in ((rule, None), *viewed)]

    selection, seen = build(y).select(rule, UNKNOWN, viewed=viewed), models(y)
    result = first_test(selection)
    design, v = design_of(selection, len(y)), contrast_of(selection, result)
    expected = integrated(y, design, v, lambda values: models(values) == seen)
    assert result.pvalue == pytest.approx(expected, rel=0.1)


def test_the_ends_of_the_interval_are_just_rejected():
    y = step(3, height=3.0)
    selection = gsi.fused_lasso(y).select(gsi.BIC(), UNKNOWN)
    result = first_test(selection)
    tails = [
        integrated(
            y,
            design_of(selection, len(y)),
            contrast_of(selection, result),
            lambda values: model_of(gsi.fused_lasso(values).select()) == model_of(selection),
            end,
            count=1_000,
        )
        for end in result.confidence_interval(0.8)
    ]
    assert [tails[0], 1 - tails[1]] == pytest.approx([0.1, 0.1], abs=0.01)


@pytest.mark.parametrize("rounded", [False, True])
@pytest.mark.parametrize("rule", [gsi.AIC(), gsi.Size(3)], ids=repr)
@pytest.mark.parametrize(
    "build",
    [
        gsi.fused_lasso,
        lambda y: gsi.fused_lasso(y, sparsity=0.3),
        gsi.trend_filter,
        lambda y: gsi.trend_filter(y, 2),
        on_grid,
    ],
)
def test_shared_reruns_agree_with_fresh_selections(build, rule, rounded):
    y = 1.5 * step(9, 18, 4.0)
    y = y.round() if rounded else y
    selection = build(y).select(rule, UNKNOWN)
    search = first_test(selection)._limits.inversion
    directions = search.plane.directions
    moves = white(60).reshape(30, 2) * [1.0, 0.2]

    def holds(move):
        try:
            return model_of(build(y + move @ directions).select(rule)) == model_of(selection)
        except ValueError:
            return False

    found = Reruns(search.sample, directions, search.choices)(moves)
    assert found.tolist() == [holds(move) for move in moves]


def test_null_pvalues_are_uniform():
    rng, pvalues = np.random.default_rng(0), []
    while len(pvalues) < 200:
        selection = gsi.fused_lasso(7 * rng.normal(size=12)).select(gsi.BIC(), UNKNOWN)
        if 0 < len(selection.changepoints) < 11:
            pvalues.append(first_test(selection).pvalue)
    assert is_uniform(pvalues)


@pytest.mark.parametrize(("scale", "shift"), [(1e-9, 0.0), (1e9, 0.0), (1.0, 1e6)])
def test_units_do_not_matter(scale, shift):
    plain, moved = (
        first_test(gsi.fused_lasso(y).select(sigma=UNKNOWN))
        for y in (step(3), scale * step(3) + shift)
    )
    assert moved.pvalue == pytest.approx(plain.pvalue, rel=1e-6)


def test_a_time_limit_gives_a_bound_and_an_open_interval():
    selection = gsi.fused_lasso(step(3)).select(sigma=UNKNOWN)
    bound, whole = first_test(selection, time_limit=0), first_test(selection)
    assert bound.is_bound and bound.pvalue >= whole.pvalue
    assert bound.confidence_interval() == (-np.inf, np.inf)
    assert first_test(selection, time_limit=600) == whole
    assert pickle.loads(pickle.dumps(whole)).confidence_interval() == whole.confidence_interval()


def test_notes_say_what_is_assumed_and_short_series_point_to_it():
    short = gsi.fused_lasso(step(3))
    notes = " ".join(first_test(short.select(sigma=UNKNOWN)).notes)
    assert "missed no change" in notes and "interval" in notes and "plug-in" not in notes
    assert "sigma='unknown'" in " ".join(first_test(short.select()).notes)
    for other in (
        short.select(sigma=1),
        short.select(guarantee="simultaneous"),
        gsi.fused_lasso(step(3, 200)).select(),
        gsi.detect(step(3), guarantee="conditional"),
    ):
        assert "unknown" not in " ".join(other.notes)
    counts = np.random.default_rng(0).poisson(2, 60)
    assert "not Gaussian" in " ".join(gsi.fused_lasso(counts).select(sigma=UNKNOWN).notes)


def select(**options):
    return gsi.fused_lasso(step(3, 60)).select(gsi.Steps(1), UNKNOWN, **options)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: select(guarantee="split"), "for the conditional guarantee"),
        (lambda: select(guarantee="simultaneous"), "for the conditional guarantee"),
        (lambda: select(correlation="ar1"), "correlation is known"),
        (lambda: select(viewed=[(gsi.BIC(), "cv")]), "cross-validated"),
        (lambda: select(viewed=[(gsi.BIC(), None, "ar1")]), "estimated correlation"),
        (lambda: select().summary(condition_on="path"), "no path is conditioned on"),
        (lambda: gsi.detect(step(3), sigma=UNKNOWN), "detect fits the noise"),
        (lambda: gsi.scan(pd.DataFrame(step(3)), sigma=UNKNOWN, detect=True), "detect fits"),
        (lambda: gsi.scan(pd.DataFrame(step(3)), sigma=UNKNOWN, condition_on="path"), "no path"),
        (lambda: gsi.generalized_lasso(step(3), np.eye(24)).select(sigma=UNKNOWN), "a series, a"),
        (
            lambda: first_test(gsi.fused_lasso(white(5)).select(gsi.Steps(4), UNKNOWN)),
            "no residual degrees of freedom",
        ),
        (lambda: first_test(gsi.fused_lasso([0] * 9 + [1] * 9).select(sigma=UNKNOWN)), "no noise"),
    ],
)
def test_what_cannot_work_says_why(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_scan_and_the_command_agree_with_select(tmp_path, capsys):
    frame = pd.DataFrame({"y": step(3), "flat": 1.0})
    expected = gsi.fused_lasso(frame["y"]).select(sigma=UNKNOWN).summary()
    table = gsi.scan(frame, sigma=UNKNOWN)
    assert table["pvalue"].dropna().tolist() == expected["pvalue"].tolist()
    assert table["status"].iloc[-1] == "no change"
    frame[["y"]].to_csv(file := tmp_path / "y.csv", index=False)
    assert main(["test", str(file), "--sigma", UNKNOWN, "--format", "json"]) == 0
    rows = json.loads(capsys.readouterr().out)
    assert [row["pvalue"] for row in rows] == pytest.approx(expected["pvalue"].tolist())
    with pytest.raises(SystemExit):
        main(["detect", str(file), "--sigma", UNKNOWN])
    assert "is for gsi-widgets test" in capsys.readouterr().err


def reproduced(explorer, y):
    scope = {"y": y}
    exec(explorer.code, scope)
    return scope["results"]


def test_the_explorer_conditions_on_every_model_with_its_own_sigma():
    y = step(5)
    explorer = settled(gsi.explore(y))
    explorer.stop = gsi.Steps(1)
    explorer.sigma = 0.8
    explorer.stop = gsi.AIC()
    explorer.stop = gsi.Steps(1)
    explorer.sigma = UNKNOWN
    result = explorer.test(explorer.selection.changepoints[0])
    problem, viewed = gsi.fused_lasso(y), [gsi.BIC(), (gsi.AIC(), 0.8)]
    assert result.pvalue == first_test(problem.select(gsi.Steps(1), UNKNOWN, viewed=viewed)).pvalue
    assert result.pvalue != first_test(problem.select(gsi.Steps(1), UNKNOWN)).pvalue
    assert explorer.results["planned"].tolist() == [True]
    assert "<svg" in page_text(explorer) and "nan" not in page_text(explorer)
    assert reproduced(explorer, y) == [result]


@pytest.mark.parametrize(
    ("rule", "earlier", "planned"),
    [
        (gsi.BIC(), {"correlation": 0.3}, True),
        (gsi.BIC(), {"correlation": "ar1"}, False),
        (gsi.BIC(), {"sigma": "cv"}, False),
        (gsi.Search(), {"sigma": "cv"}, False),
        (gsi.Search(), {"sigma": np.linspace(1, 2, 60)}, True),
    ],
)
def test_code_reproduces_views_under_other_noise(rule, earlier, planned):
    y = bump(4, height=5)
    explorer = settled(gsi.explore(y, rule, **earlier))
    explorer.stop = gsi.Steps(2)
    explorer.correlation, explorer.sigma = None, UNKNOWN
    result = explorer.test(20)
    assert explorer.results["planned"].tolist() == [planned]
    scope = {"y": y, **earlier}
    exec(explorer.code, scope)
    assert (scope["results"][0].pvalue, result.models_viewed) == (result.pvalue, 2)


def test_the_blind_explorer_does_not_show_the_estimate_of_sigma():
    one, two = (settled(gsi.explore(scale * step(3))) for scale in (1, 37))
    assert sent_state(one) == sent_state(two)
    one.sigma = two.sigma = UNKNOWN
    assert sent_state(one) == sent_state(two)


def test_the_explorer_refuses_another_guarantee_but_can_go_open():
    explorer = settled(gsi.explore(step(3), gsi.Search(), UNKNOWN))
    with pytest.raises(ValueError, match="for the conditional guarantee"):
        explorer.guarantee = "split"
    assert "Sigma is unknown" in explorer.to_html()
    explorer._page.go_open.click()
    assert (settled(explorer).guarantee, explorer.sigma) == ("simultaneous", None)

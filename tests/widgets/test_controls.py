"""The hint about close markers, and the line that explains each control."""

import numpy as np
import pytest

import gsi_widgets as gsi
from gsi_widgets._core.structures.base import Declutter
from gsi_widgets._messages import Option
from gsi_widgets._widgets.explorer.hint import find_crowding

from ..widget_state import settled

SPLIT_JUMP = np.repeat([0.0, 4, 9], [20, 1, 19]) + np.random.default_rng(0).normal(size=40) / 20


def is_shown(widget):
    return widget.layout.display != "none"


def descendants(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from descendants(child)


def captions(explorer):
    """Return the caption of each control on the page, by the control's name."""
    controls, found = settled(explorer)._controls, {}
    for box in (*descendants(controls.widget), *descendants(controls.fold)):
        if "gsi-captioned" in box._dom_classes:
            control, caption = box.children
            found[getattr(control, "children", [control])[0].description] = caption.value
    return found


@pytest.mark.parametrize(
    ("model", "declutter", "remedy"),
    [
        ({49: 1, 50: 1}, Declutter(), Declutter(1)),
        ({20: 1, 21: 1, 70: -1, 74: -1}, Declutter(), Declutter(4)),
        ({20: 1, 21: 1, 70: -1, 74: -1}, Declutter(1), Declutter(4)),
        ({20: 1, 23: 1, 70: 1, 72: -1}, Declutter(), Declutter(3, same_sign=True)),
        ({49: 1, 50: 1}, Declutter(1), None),
        ({49: 1, 50: -1}, Declutter(), None),
        ({49: 1, 50: -1, 51: 1}, Declutter(), None),
        ({30: 1, 60: 1}, Declutter(), None),
        ({}, Declutter(), None),
    ],
)
def test_the_remedy_merges_close_markers_of_one_sign_only(model, declutter, remedy):
    structure, model = gsi.fused_lasso(np.arange(100.0))._structure, frozenset(model.items())
    found = find_crowding(structure, model, declutter)
    assert (found and found.remedy) == remedy
    assert remedy is None or find_crowding(structure, model, remedy) is None


def test_markers_of_different_coefficients_are_not_close():
    X = np.random.default_rng(0).normal(size=(40, 2))
    structure = gsi.varying_coefficients(X[:, 0], X)._structure
    row_at = {structure.place(row): row for row in range(78)}
    apart, together = (frozenset({(row_at[0, 20], 1), (row_at[own, 21], 1)}) for own in (1, 0))
    assert find_crowding(structure, apart, Declutter()) is None
    assert find_crowding(structure, together, Declutter()).remedy == Declutter(1)


def test_taking_the_hint_leaves_one_planned_test():
    explorer = settled(gsi.explore(SPLIT_JUMP, sigma=1.0))
    hint = explorer._controls.hint
    assert is_shown(hint.widget) and is_shown(hint.search)
    assert "one change" not in explorer.snapshot()._repr_html_()
    hint.merge.click()
    assert settled(explorer).declutter == 1 and not is_shown(hint.widget)
    assert explorer.test_all()[["planned", "confirmed"]].to_numpy().tolist() == [[True, True]]


def test_the_search_is_offered_only_where_it_would_be_new_and_can_run():
    explorer = settled(gsi.explore(SPLIT_JUMP, sigma=1.0))
    explorer._controls.hint.search.click()
    assert settled(explorer).stop == gsi.Search()
    sparse = settled(gsi.explore(gsi.fused_lasso(SPLIT_JUMP, sparsity=0.1), sigma=1.0))
    for hint in (explorer._controls.hint, sparse._controls.hint):
        assert is_shown(hint.widget) and not is_shown(hint.search)


@pytest.mark.parametrize(
    "act",
    [
        lambda explorer: explorer.test(20),
        lambda explorer: explorer.reveal(),
        lambda explorer: setattr(explorer, "guarantee", "split"),
    ],
    ids=["test", "reveal", "split"],
)
def test_the_hint_is_for_a_blind_explorer_before_its_first_test(act):
    explorer = settled(gsi.explore(SPLIT_JUMP, sigma=1.0))
    act(explorer)
    assert not is_shown(explorer._controls.hint.widget)


@pytest.mark.parametrize(
    ("make", "some"),
    [
        (lambda: SPLIT_JUMP, {"Rule", "Declutter radius", "Side", "Sigma", "Correlation"}),
        (lambda: gsi.grid_fused_lasso(np.arange(9.0).reshape(3, 3) ** 2), {"Rule", "Contrast"}),
        (lambda: gsi.detect(gsi.datasets.nile()), {"Sensitivity", "Noise", "Season", "Penalty"}),
    ],
    ids=["series", "image", "open"],
)
def test_every_control_is_explained_and_closed(make, some):
    explorer = gsi.explore(make())
    found = captions(explorer)
    assert some <= set(found) and all(0 < len(line) <= 80 for line in found.values())
    parts = [*descendants(explorer._controls.widget), *descendants(explorer._controls.fold)]
    explorer.stop = gsi.Search() if "Rises" in found else gsi.Search(2)
    explorer.close()
    assert all(part.comm is None for part in parts)


def test_a_caption_follows_its_control():
    explorer = gsi.explore(SPLIT_JUMP)
    before = captions(explorer)
    explorer.stop = gsi.Steps(1)
    explorer._controls.sigma.source.value = "Given"
    after = captions(explorer)
    assert set(after) ^ set(before) == {"Rises", "Steps"} and after["Steps"]
    assert {name for name in before if after.get(name, before[name]) != before[name]} == {
        "Rule",
        "Sigma",
    }


def offers_unknown(explorer):
    return "Unknown (exact)" in dict(settled(explorer)._controls.sigma.source.options)


def test_unknown_sigma_is_offered_where_it_has_a_test():
    explorer = settled(gsi.explore(SPLIT_JUMP))
    explorer._controls.sigma.source.label = "Unknown (exact)"
    assert settled(explorer).sigma == "unknown"
    assert explorer._spell(Option("sigma", "'unknown'")) == "“Unknown (exact)” under Sigma"
    explorer.sigma, explorer.guarantee = None, "split"
    assert not offers_unknown(explorer)
    assert not offers_unknown(gsi.explore(gsi.generalized_lasso(SPLIT_JUMP, np.eye(40))))
    assert not offers_unknown(gsi.explore(gsi.detect(SPLIT_JUMP, guarantee="conditional")))

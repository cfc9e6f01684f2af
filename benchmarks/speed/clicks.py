"""From a click in Chromium to the painted result."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from tests.browser import harness

from .measure import Row, duration

_ROUNDS = 21

# A new explorer for each round, so that every click computes its test afresh. Beside it is
# a marker whose handler does nothing but write a word.
_NOTEBOOK = """
import sys; sys.path.insert(0, {root!r})
import bqplot as bq, ipywidgets as widgets, gsi_widgets as gsi
from benchmarks.speed.data import copy_numbers

scales = {{"x": bq.LinearScale(), "y": bq.LinearScale()}}
dot, word = bq.Scatter(x=[0.0], y=[0.0], scales=scales, default_size=300), widgets.HTML()
dot.on_element_click(lambda *_: setattr(word, "value", "<b class='done'>done</b>"))
idle = widgets.VBox([bq.Figure(marks=[dot], layout={{"height": "150px"}}), word]).add_class("idle")
stage, again = widgets.VBox(), widgets.Button(description="Again")

def renew(_):
    word.value, stage.children = "", [gsi.explore({y})]

again.on_click(renew)
widgets.VBox([again, idle, stage])
"""

_TIME_A_CLICK = """([marker, result]) => new Promise(resolve => {
  const start = performance.now();
  new MutationObserver((_, observer) => {
    if (!document.querySelector(result)) return;
    observer.disconnect();
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
  }).observe(document.body, {childList: true, subtree: true});
  document.querySelector(marker).dispatchEvent(new MouseEvent("click", {bubbles: true}));
})"""


def clicks() -> Iterator[Row]:
    """Return the median time of a first click, beside that of an idle handler."""
    root = Path(__file__).resolve().parents[2]
    pairs = [(".idle .object_grp .dot", ".done"), (".gsi .object_grp .dot", ".gsi-pvalue")]
    with (
        tempfile.TemporaryDirectory() as folder,
        harness.chromium() as browser,
        harness.jupyterlab(Path(folder), root / "notebooks") as lab,
    ):
        for name, y in (("Nile", "gsi.datasets.nile()"), ("990 points", "copy_numbers()")):
            page = harness.new_page(browser)
            lab.run_code(page, _NOTEBOOK.format(root=str(root), y=y))
            rounds = []
            for _ in range(_ROUNDS):
                page.get_by_role("button", name="Again").click()
                page.locator(".gsi-pvalue, .done").first.wait_for(state="detached")
                times = []
                for marker, result in pairs:
                    page.locator(marker).first.wait_for()
                    page.wait_for_timeout(500)
                    times.append(page.evaluate(_TIME_A_CLICK, [marker, result]) / 1000)
                rounds.append(times)
            page.close()
            idle, ours = (statistics.median(column) for column in zip(*rounds, strict=True))
            baseline = f"idle handler, {duration(idle)}"
            yield Row(f"Click to painted result: {name}", duration(ours), baseline, ours / idle, 3)

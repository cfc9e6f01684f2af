"""From a click in Chromium to the painted result."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from tests.browser import harness

from .measure import Row, duration, pass_time

_ROUNDS = 15

# A new explorer for each round, so that every click computes its test afresh. Beside it is
# a marker whose handler does nothing but write a word.
_NOTEBOOK = """
import sys; sys.path.insert(0, {root!r})
import bqplot as bq, ipywidgets as widgets, gsi_widgets as gsi
from benchmarks.speed.data import copy_numbers, many_steps

scales = {{"x": bq.LinearScale(), "y": bq.LinearScale()}}
dot, word = bq.Scatter(x=[0.0], y=[0.0], scales=scales, default_size=300), widgets.HTML()
dot.enable_move = {drag}
handle = dot.on_drag_end if {drag} else dot.on_element_click
handle(lambda *_: setattr(word, "value", "<b class='done'>done</b>"))
idle = widgets.VBox([bq.Figure(marks=[dot], layout={{"height": "150px"}}), word]).add_class("idle")
data = {y}
stage, again = widgets.VBox(), widgets.Button(description="Again")

def renew(_):
    for old in stage.children:
        old.close()
    stage.children, word.value, dot.x = [gsi.explore(data)], "", [0.0]

again.on_click(renew)
widgets.VBox([again, idle, stage])
"""

# From the last event until the page has painted something new under `result`.
_TIME_IT = """([marker, result, drag]) => new Promise(resolve => {
  const dot = document.querySelector(marker), {x, y} = dot.getBoundingClientRect();
  const send = (type, shift) => dot.dispatchEvent(new MouseEvent(type,
    {bubbles: true, view: window, clientX: x + shift, clientY: y}));
  const before = document.querySelector(result)?.textContent;
  if (drag) { send("mousedown", 5); send("mousemove", 15); }
  setTimeout(() => {
    const start = performance.now();
    new MutationObserver((_, observer) => {
      if (document.querySelector(result)?.textContent === before) return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    }).observe(document.body, {childList: true, subtree: true});
    send(drag ? "mouseup" : "click", 15);
  }, 200);
})"""


def clicks() -> Iterator[Row]:
    """Return the median time of a first click, beside that of an idle handler."""
    data = {"Nile": "gsi.datasets.nile()", "990 points": "copy_numbers()"}
    return _timed({f"Click to painted result: {name}": y for name, y in data.items()}, drag=False)


def drags() -> Iterator[Row]:
    """Return the same for the end of a drag, in the open explorer."""
    work = "Drag to painted result: 100,000 points, 10 changes"
    return _timed({work: "gsi.detect(many_steps(100_000, 10))"}, drag=True)


def _timed(works: dict[str, str], *, drag: bool) -> Iterator[Row]:
    root = Path(__file__).resolve().parents[2]
    pairs = [(".idle .object_grp .dot", ".done"), (".gsi .object_grp .dot", ".gsi-card")]
    with (
        tempfile.TemporaryDirectory() as folder,
        harness.chromium() as browser,
        harness.jupyterlab(Path(folder), root / "notebooks") as lab,
    ):
        for work, y in works.items():
            page = harness.new_page(browser)
            lab.run_code(page, _NOTEBOOK.format(root=str(root), y=y, drag=drag))
            rounds = []
            for _ in range(_ROUNDS):
                page.get_by_role("button", name="Again").click()
                page.locator(".done").wait_for(state="detached")
                times = []
                for marker, result in pairs:
                    page.locator(marker).first.wait_for()
                    page.wait_for_timeout(500)
                    times.append(page.evaluate(_TIME_IT, [marker, result, drag]) / 1000)
                rounds.append(times)
            page.close()
            idle, ours = (statistics.median(column) for column in zip(*rounds, strict=True))
            if drag:
                passed = pass_time()
                yield Row(work, duration(ours), f"one pass, {duration(passed)}", ours / passed, 40)
                work = "The same"
            target = None if drag else 3
            yield Row(work, duration(ours), f"idle handler, {duration(idle)}", ours / idle, target)

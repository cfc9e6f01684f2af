"""A report in one file, which asks for nothing else. All of users' text is escaped."""

import io
import re
import warnings
from collections.abc import Callable
from html import escape

from ..._messages import Option
from ..plots.figure import new_figure
from ..plots.picture import Picture
from .answer import Answer

# The figure is drawn in this colour, which is then swapped for that of the page's text.
_INK = "#010203"

_DATE = re.compile(r"\d{4}-\d\d(-\d\d)?")  # A line must not break at its hyphens.

_CSS = """
:root { color-scheme: light dark; }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 64em; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.5em; margin-bottom: 0.2em; overflow-wrap: anywhere; }
h2 { font-size: 1.1em; margin-top: 1.6em; }
svg { display: block; width: 100%; height: auto; max-height: 34em; margin: 1em 0; }
table { border-collapse: collapse; width: 100%; font-size: 0.9em; }
th, td { text-align: left; padding: 3px 14px 3px 0; border-bottom: 1px solid #8884; }
th { vertical-align: bottom; }
td { vertical-align: top; }
td span { white-space: nowrap; }
details { margin-top: 1em; }
summary { cursor: pointer; font-weight: 600; }
@media (max-width: 800px) { table { font-size: 0.8em; } th, td { padding-right: 8px; } }
pre { background: #8882; padding: 10px; }
pre, .table { overflow-x: auto; }
"""


def report_html(
    picture: Picture,
    answer: Answer,
    rows: list[dict[str, str]],
    explanation: str,
    code: str,
    spell: Callable[[Option], str],
    title: str | None,
) -> str:
    """Return the page for one series or graph. `explanation` is HTML."""
    tests = table_html(
        rows, "All tests", "Each p-value allows for the search and for the other tests."
    )
    body = f"{figure_svg(picture)}\n{answer.body_html(spell)}\n{explanation}{tests}"
    title = title or (f"Changes in {answer.title}" if answer.title else "Changes")
    return page_html(title, answer, body, code, spell)


def page_html(
    title: str, answer: Answer, body: str, code: str, spell: Callable[[Option], str]
) -> str:
    """Put a `body` of HTML between an answer's headline and its notes."""
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{_CSS}</style></head>\n"
        f"<body><h1>{escape(title)}</h1><b>{escape(answer.headline)}</b>\n{body}\n"
        f"<details><summary>What was assumed</summary>{answer.notes_html(spell)}</details>\n"
        f"<details><summary>To repeat this in Python</summary><pre>{escape(code)}</pre></details>"
        "</body></html>\n"
    )


def table_html(rows: list[dict[str, str]], heading: str, lead: str) -> str:
    """Return a table under its heading, or nothing if it has no rows."""
    if not rows:
        return ""
    names = dict.fromkeys(name for row in rows for name in row)
    head = "".join(f"<th>{escape(name)}</th>" for name in names)
    cells = (
        [_DATE.sub(r"<span>\g<0></span>", escape(row.get(name, ""))) for name in names]
        for row in rows
    )
    body = "".join(f"<tr><td>{'</td><td>'.join(own)}</td></tr>\n" for own in cells)
    return (
        f"<h2>{heading}</h2><p>{lead}</p>"
        f'<div class="table"><table><tr>{head}</tr>{body}</table></div>'
    )


def figure_svg(picture: Picture) -> str:
    """Draw with no window and none of the user's styles. The browser draws the escaped text."""
    from matplotlib import style

    inked = ("text.color", "axes.edgecolor", "axes.labelcolor", "xtick.color", "ytick.color")
    settings = dict.fromkeys(inked, _INK) | {"svg.hashsalt": "report", "svg.fonttype": "none"}
    with style.context(["default", settings]), warnings.catch_warnings():
        # The reader's fonts matter, and not this machine's.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib .* does not support")
        figure, file = new_figure(picture), io.StringIO()
        metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(file, format="svg", transparent=True, dpi=150, metadata=metadata)
    # Only within tags, since a label could spell the colour too.
    svg = re.sub("<[^>]*>", lambda tag: tag[0].replace(_INK, "currentColor"), file.getvalue())
    return f'<svg role="img" aria-label="The data and the fit"{svg.partition("<svg")[2]}'

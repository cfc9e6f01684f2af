"""A selection's findings in sentences, as text or as HTML."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field
from html import escape

from ..._messages import Option, worded

_WIDTH = 100
_CAUTION = "border-left:4px solid #e07b00;padding:2px 10px;margin:6px 0"


@dataclass(frozen=True)
class Answer:
    """`findings` tell what happened, `remarks` follow them, and `notes` say what was assumed.

    The `method` is left out of the text, to keep that short. HTML has it in a fold.
    """

    title: str
    headline: str
    cautions: list[str]
    findings: list[str]
    remarks: list[str]
    notes: list[str]
    method: list[str] = field(default_factory=list)

    def text(self, spell: Callable[[Option], str] = str) -> str:
        """Return lines for a terminal."""

        def wrapped(texts: list[str], mark: str = "") -> list[str]:
            wrapper = textwrap.TextWrapper(_WIDTH, mark, " " * len(mark), break_on_hyphens=False)
            return [wrapper.fill(worded(text, spell)) for text in texts if text]

        return "\n".join(
            [
                f"{self.title}: {self.headline}" if self.title else self.headline,
                *wrapped(self.cautions, "  ! "),
                *wrapped(self.findings, "  - "),
                *wrapped([*self.remarks, *self.notes]),
            ]
        )

    def html(self, spell: Callable[[Option], str] = str) -> str:
        """Return a fragment for a notebook."""
        title = f"{escape(self.title)}: " if self.title else ""
        return (
            '<div class="tex2jax_ignore mathjax_ignore" style="max-width:60em">'
            f"<div><b>{title}{escape(self.headline)}</b></div>{self.body_html(spell)}"
            f'<details style="opacity:0.8"><summary>What was assumed</summary>'
            f"{self.notes_html(spell)}</details></div>"
        )

    def body_html(self, spell: Callable[[Option], str] = str) -> str:
        """Return the cautions and the findings."""
        cautions = (
            f'<div style="{_CAUTION}">{escape(worded(c, spell))}</div>' for c in self.cautions
        )
        items = "".join(f"<li>{escape(finding)}</li>" for finding in self.findings)
        listed = items and f'<ul style="margin:6px 0">{items}</ul>'
        remarks = "".join(f"<div>{escape(worded(own, spell))}</div>" for own in self.remarks)
        return f"{''.join(cautions)}{listed}{remarks}"

    def notes_html(self, spell: Callable[[Option], str] = str) -> str:
        """Return what was assumed."""
        return "".join(
            f"<div>{escape(worded(note, spell))}</div>" for note in (*self.notes, *self.method)
        )

"""Messages that carry the options they name, so that each front end can spell them its way."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple, Self

_MARKED = re.compile(r"⟦([a-z_]+)=([^|⟧]*)\|?([^⟧]*)⟧")


class Option(NamedTuple):
    """An argument that a message names.

    Attributes
    ----------
    value : str
        The value that is advised, as Python spells it; empty if it is left open.
    python : str
        How it reads in Python, if not as ``name=value``.
    """

    name: str
    value: str = ""
    python: str = ""

    def __str__(self) -> str:
        return self.python or f"{self.name}={self.value}"


class Message(str):
    """Text that reads as Python's users need it. `parts` has its words and its options.

    Its author marks each option, as ``⟦header=⟧``, ``⟦header=False⟧`` or ``⟦sigma=|sigma⟧``.
    """

    parts: tuple[str | Option, ...]

    def __new__(cls, text: str = "") -> Self:
        """Take the options out of a sentence in which they are marked."""
        first, *rest = _MARKED.split(marked(text))
        parts: list[str | Option] = [first]
        for at in range(0, len(rest), 4):
            parts += [Option(*rest[at : at + 3]), rest[at + 3]]
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = tuple(parts)
        return message


def marked(text: str) -> str:
    """Return text in the form that keeps its options when it is made part of another."""
    return worded(text, lambda option: "⟦{}={}|{}⟧".format(*option))


def sentences(texts: Iterable[str]) -> Message:
    """Join sentences, with their options."""
    return Message(" ".join(map(marked, texts)))


def worded(text: str | BaseException, spell: Callable[[Option], str]) -> str:
    """Return a message or an error, with its options as a front end spells them."""
    if isinstance(text, BaseException) and len(text.args) == 1:
        text = text.args[0]
    if not isinstance(text, Message):
        return str(text)
    return "".join(spell(part) if isinstance(part, Option) else part for part in text.parts)

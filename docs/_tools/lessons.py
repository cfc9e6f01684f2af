"""A Sphinx extension that turns a link to a notebook into one that opens it in JupyterLite."""

import re
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.util import logging

_LOG = logging.getLogger(__name__)
_LINK = re.compile(r"\[(?P<text>[^]]+)\]\((?P<file>[./]*notebooks/[^)]+\.ipynb)\)")


def _relink(app: Sphinx, docname: str, source: list[str]) -> None:
    folder, up = Path(app.env.doc2path(docname)).parent, "../" * docname.count("/")

    def link(match: re.Match[str]) -> str:
        notebook = folder / match["file"]
        if not notebook.exists():
            _LOG.warning("There is no notebook %s.", match["file"], location=docname)
        return f'<a href="{up}lessons/lab/index.html?path={notebook.name}">{match["text"]}</a>'

    source[0] = _LINK.sub(link, source[0])


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the rewriting."""
    app.connect("source-read", _relink)
    return {"parallel_read_safe": True}

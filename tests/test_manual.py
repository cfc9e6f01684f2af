"""The manual's own checks can fail, and it keeps to its glossary. `make docs` runs its examples."""

import re
import shutil
import subprocess
import sys

import pytest

import gsi_widgets as gsi

from .helpers import ROOT

DOCS = ROOT / "docs"
PROSE = [ROOT / "README.md", *DOCS.rglob("*.md"), *(ROOT / "notebooks").glob("0*.ipynb")]
# Other names for the glossary's ideas, and the name to use instead.
OTHER_NAMES = {
    "wild (node|value)": "outlier",
    "random scatter": "independent noise",
    "(is|not|be) significant (at|as)": "confirmed",
    "large move": "main change",
    "change[ -]point(?! detection| dataset)": "changepoint",
    "changes? of trend": "bend",
    "in the open(?! explorer)": "the open explorer",
}

FAULTY_PAGE = """# A page with five faults

[A page](absent.md), [a heading](#nowhere) and [a lesson](../notebooks/absent.ipynb).

```python
print(1 + 1)
```

```text
3
```

```python
print("as recorded")
```

```text
as recorded
```

```sh
gsi-widgets detect absent.csv
```
"""


def test_a_stale_output_a_failing_command_and_broken_links_each_fail_the_build(tmp_path):
    pytest.importorskip("myst_nb")
    source = tmp_path / "docs"
    for folder in ("_tools", "_static", "samples"):
        shutil.copytree(DOCS / folder, source / folder)
    shutil.copy(DOCS / "conf.py", source)
    (source / "index.md").write_text(FAULTY_PAGE)
    command = [sys.executable, "-m", "sphinx", "-qW", "-b", "dummy", source, tmp_path / "built"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    for fault in ("absent.md", "nowhere", "absent.ipynb", "absent.csv", "now gives:\n2\n"):
        assert fault in done.stderr
    assert done.stderr.count("now gives") == 1


def test_the_api_page_lists_every_public_name():
    listed = set((DOCS / "api.md").read_text(encoding="utf-8").split())
    modules = ("datasets", "teaching")
    names = {f"{own}.{name}" for own in modules for name in getattr(gsi, own).__all__}
    assert (names | set(gsi.__all__)) - listed == set(modules)


def test_the_readmes_links_lead_somewhere():
    links = re.findall(r"\]\(([^)#]+)#?([^)]*)\)", (ROOT / "README.md").read_text(encoding="utf-8"))
    assert len(links) > 10
    for file, anchor in links:
        assert (ROOT / file).exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", (ROOT / file).read_text(encoding="utf-8"), re.M)
            slugs = [re.sub(r"[^\w -]", "", own.lower()).replace(" ", "-") for own in headings]
            assert anchor in slugs, file


@pytest.mark.parametrize(("other", "name"), OTHER_NAMES.items())
def test_each_idea_has_one_name(other, name):
    files = [*PROSE, *(ROOT / "gsi_widgets").rglob("*.py")]
    using = [own for own in files if re.search(other, own.read_text(encoding="utf-8"), re.I)]
    assert not using, f"Say {name!r}."

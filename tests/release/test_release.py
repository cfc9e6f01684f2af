"""A program written against a release still runs, and gets the same answers.

It uses public names only. Later releases may add names, optional arguments, flags, remarks,
and columns after the released ones. The wording of answers, errors and notes is free, and so
is the default of `log`. So are the answers that a release got wrong:

- 1d7f545: on tied, discrete or noise-free data, with AR(1) noise and gaps, with cross-validation
  on short series, and from files that it misread.
- 42e2557: the simultaneous guarantee's estimate of sigma, for a model with more changes than
  the default search finds. Under ``noise="auto"`` only the meaning of the numbers is kept.
- ba91daa: where a criterion or `Size` stopped on a split that is in no solution; a known date's
  test beside a change that is not confirmed; the p-values of `shared`, and the series that it
  names at a known date; and the exit status for a table in which a series fails.

Each record comes from the release itself, never from the working tree. After adding a case,
record it from the top of the checkout:

    release=$(mktemp -d)
    git archive 42e2557 gsi_widgets | tar -x -C "$release"
    PYTHONPATH="$release:." .venv/bin/python -P -m tests.release.record 42e2557
"""

import json
import pkgutil
import tomllib
from contextlib import chdir

import pytest

import gsi_widgets as gsi

from ..helpers import ROOT
from . import inputs
from .answers import differences, plain
from .interface import breaks, interface
from .releases import RELEASES
from .widgets import run_code

RECORDS = {
    commit: json.loads(release.file.read_text(encoding="utf-8"))
    for commit, release in RELEASES.items()
}
# Calls that a release refused, and that now have an answer.
LIFTED = {("ba91daa", "events: errors"): "events of a graph"}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    inputs.write_files(folder, gsi.datasets.nile())
    return folder


def assert_none(faults):
    faults = list(faults)
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("commit", RELEASES)
def test_names_and_arguments(commit):
    assert_none(breaks(interface(), RECORDS[commit]["interface"]))


# Both lists, so that a case cannot be dropped, or left unrecorded, unnoticed.
@pytest.mark.parametrize(
    ("commit", "name"),
    [(own, name) for own in RELEASES for name in RECORDS[own]["answers"] | RELEASES[own].cases],
)
def test_answers(commit, name, files):
    with chdir(files):
        found = plain(RELEASES[commit].cases[name]())
    recorded = RECORDS[commit]["answers"][name]
    if lifted := LIFTED.get((commit, name)):
        assert lifted not in found
        recorded = {call: error for call, error in recorded.items() if call != lifted}
    assert_none(differences(found, recorded))


@pytest.mark.parametrize(
    ("commit", "name"), [(own, name) for own in RELEASES for name in RECORDS[own]["code"]]
)
def test_code_that_the_release_generated(commit, name):
    record, (_, data) = RECORDS[commit], RELEASES[commit].explorations[name]
    results = plain(run_code(record["code"][name], data))
    assert_none(differences(results, record["answers"][f"explorer: {name}"]["code"]))


def test_the_command_keeps_its_name(capsys, monkeypatch):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    monkeypatch.setattr("sys.argv", ["gsi-widgets", "test", "--help"])
    with pytest.raises(SystemExit):
        pkgutil.resolve_name(project["project"]["scripts"]["gsi-widgets"])()
    assert "--format" in capsys.readouterr().out

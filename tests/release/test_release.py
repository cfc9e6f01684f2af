"""A program written against release 1d7f545 still runs, and gets the same answers.

It uses public names only. Later releases may add names, optional arguments, flags, remarks,
and columns after the released ones. The wording of errors and notes is free, and so are the
answers that the release got wrong: on tied, discrete or noise-free data, with AR(1) noise
and gaps, with cross-validation on short series, and from files that it misread.

`answers.json` comes from the release itself, never from the working tree. After adding a
case, record it from the top of the checkout:

    release=$(mktemp -d)
    git archive 1d7f545 gsi_widgets | tar -x -C "$release"
    PYTHONPATH="$release:." .venv/bin/python -P -m tests.release.record
"""

import json
import pkgutil
import tomllib
from contextlib import chdir

import pytest

import gsi_widgets as gsi

from . import command, inputs, library, widgets
from .answers import RECORD, differences, plain
from .interface import breaks, interface

RELEASED = json.loads(RECORD.read_text(encoding="utf-8"))
CASES = library.CASES | widgets.CASES | command.CASES


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    inputs.write_files(folder, gsi.datasets.nile())
    return folder


def assert_none(faults):
    faults = list(faults)
    assert not faults, "\n".join(faults)


def test_names_and_arguments():
    assert_none(breaks(interface(), RELEASED["interface"]))


# Both lists, so that a case cannot be dropped, or left unrecorded, unnoticed.
@pytest.mark.parametrize("name", RELEASED["answers"] | CASES)
def test_answers(name, files):
    with chdir(files):
        assert_none(differences(plain(CASES[name]()), RELEASED["answers"][name]))


@pytest.mark.parametrize("name", RELEASED["code"])
def test_code_that_the_release_generated(name):
    results = plain(widgets.run_code(name, RELEASED["code"][name]))
    assert_none(differences(results, RELEASED["answers"][f"explorer: {name}"]["code"]))


def test_the_command_keeps_its_name(capsys, monkeypatch):
    project = tomllib.loads((RECORD.parents[2] / "pyproject.toml").read_text(encoding="utf-8"))
    monkeypatch.setattr("sys.argv", ["gsi-widgets", "test", "--help"])
    with pytest.raises(SystemExit):
        pkgutil.resolve_name(project["project"]["scripts"]["gsi-widgets"])()
    assert "--format" in capsys.readouterr().out

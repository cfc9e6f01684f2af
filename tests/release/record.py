"""Write the answers of a release. `test_release.py` says how to run this."""

import json
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import gsi_widgets as gsi

from ..helpers import ROOT
from . import inputs
from .answers import plain
from .interface import interface
from .releases import RELEASES


def main(commit):
    if Path(gsi.__file__).resolve().is_relative_to(ROOT.resolve()):
        sys.exit("This is the working tree. Put an export of the release first on PYTHONPATH.")
    release = RELEASES[commit]
    with TemporaryDirectory() as folder, chdir(folder):
        inputs.write_files(Path(folder), gsi.datasets.nile())
        record = {
            "interface": interface(),
            "code": {
                name: explore(**data).code for name, (explore, data) in release.explorations.items()
            },
            "answers": {name: plain(case()) for name, case in release.cases.items()},
        }
    release.file.write_text(_entry_per_line(record), encoding="utf-8")


def _entry_per_line(record):
    parts = []
    for part, entries in record.items():
        lines = (f"  {json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
        parts.append(f' "{part}": {{\n' + ",\n".join(lines) + "\n }")
    return "{\n" + ",\n".join(parts) + "\n}\n"


if __name__ == "__main__":
    main(sys.argv[1])

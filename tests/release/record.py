"""Write the answers of the release. `test_release.py` says how to run this."""

import json
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import gsi_widgets as gsi

from . import command, inputs, library, widgets
from .answers import RECORD, plain
from .interface import interface


def main():
    if Path(gsi.__file__).resolve().is_relative_to(RECORD.resolve().parents[2]):
        sys.exit("This is the working tree. Put an export of the release first on PYTHONPATH.")
    cases = library.CASES | widgets.CASES | command.CASES
    with TemporaryDirectory() as folder, chdir(folder):
        inputs.write_files(Path(folder), gsi.datasets.nile())
        record = {
            "interface": interface(),
            "code": {name: widgets.explored(name).code for name in widgets.EXPLORATIONS},
            "answers": {name: plain(case()) for name, case in cases.items()},
        }
    RECORD.write_text(_entry_per_line(record), encoding="utf-8")


def _entry_per_line(record):
    parts = []
    for part, entries in record.items():
        lines = (f"  {json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
        parts.append(f' "{part}": {{\n' + ",\n".join(lines) + "\n }")
    return "{\n" + ",\n".join(parts) + "\n}\n"


if __name__ == "__main__":
    main()

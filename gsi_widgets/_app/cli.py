"""The ``gsi-widgets`` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from .._api.table_selection import TableSelection
from .._core.results.options import TestOptions
from .._data.inputs.columns import name_text
from .._text import closed, listing
from .arguments import DETECT_OPTIONS, parser, stop_rule
from .flags import flag, for_command_line
from .loading import OPTIONS, Data, load, load_any
from .report import behind, print_answer, print_report

_TABLES = ("events", "shared", "effects", "coefficients")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    arguments = parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A console may lack a label's letters.
    try:
        if arguments.command == "app":
            from .server import serve

            serve(arguments.file, arguments.port, arguments.theme, browse=not arguments.no_browser)
        else:
            (_detect if arguments.command == "detect" else _test)(arguments)
    except BrokenPipeError:
        # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ValueError, ArithmeticError, OSError, ImportError) as error:
        print(f"gsi-widgets: {for_command_line(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _test(arguments: argparse.Namespace) -> None:
    rule = stop_rule(arguments)
    options = TestOptions(
        **{each.name: getattr(arguments, each.name) for each in fields(TestOptions)}
    )
    selection = (
        load(arguments.file, arguments.values, _reading(arguments))
        .problem(arguments.order, arguments.sparsity)
        .select(rule, arguments.sigma, correlation=arguments.correlation)
    )
    print_report(selection, options, arguments.format)


def _detect(arguments: argparse.Namespace) -> None:
    for output in filter(None, (arguments.plot, arguments.report)):
        if any(
            given and output.resolve() == given.resolve()
            for given in (arguments.file, arguments.values)
        ):
            raise ValueError(f"{output} is the data, and would be overwritten. Name another file.")
    reading = _reading(arguments), arguments.covariates, arguments.exposure
    data = load_any(arguments.file, arguments.values, *reading)
    tables = [name for name in _TABLES if getattr(arguments, name)]
    of_series = [name for name in tables if name not in ("shared", "events")]
    if of_series and isinstance(data, Data) and data.graph is not None:
        raise ValueError(f"--{of_series[0]} is for a series. A graph has clusters.")
    if len(tables) > 1 and arguments.format != "table":
        raise ValueError(f"{arguments.format} holds one table. Give --{' or --'.join(tables)}.")
    if arguments.effects and not arguments.known:
        raise ValueError("--effects needs a date or a period. Give --known or --period.")
    if arguments.change == "coefficients" and arguments.format != "table":
        tables = tables or ["events"]  # Its summary has no rows.
    given = {name: getattr(arguments, name) for name in DETECT_OPTIONS}
    given["season"] = _season(arguments.season)
    found = data.detected(**given)
    if arguments.shared and not isinstance(found, TableSelection):
        raise ValueError("--shared is for a table of several series, and this is one.")
    if (arguments.effects or arguments.coefficients) and isinstance(found, TableSelection):
        raise ValueError("--effects and --coefficients are for one series. Pick it with --column.")
    print_answer(found, arguments.format, tables)
    if arguments.report:
        arguments.report.write_text(behind(found).report(data.source, flag), encoding="utf-8")
    if arguments.plot:
        behind(found).save_figure(arguments.plot)
    if isinstance(found, TableSelection) and found.errors:
        # The other series have had their answers, but a script must not take this for success.
        raise ValueError(closed(f"Could not analyse {listing(map(name_text, found.errors))}"))


def _season(given: list[float | str] | None) -> object:
    if given is None or len(given) > 1:
        return given or "auto"
    return None if given[0] == "none" else given[0]


def _reading(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the readers' options that are set. A flag that was given once is no list."""
    options = {name: value for name in OPTIONS if (value := getattr(arguments, name)) is not None}
    for name in options.keys() & {"column", "by"}:
        options[name] = options[name][0] if len(options[name]) == 1 else options[name]
    return options

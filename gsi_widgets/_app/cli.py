"""The ``gsi-widgets`` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from dataclasses import fields

from .._guarantees.options import TestOptions
from .._plots.figure import save
from .arguments import DETECT_OPTIONS, parser, stop_rule
from .flags import flag, for_command_line
from .loading import OPTIONS, Data, load
from .report import print_answer, print_report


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
        _data(arguments)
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
    data = _data(arguments, arguments.covariates, arguments.exposure)
    if arguments.events and data.graph is not None:
        raise ValueError("--events is for a series. A graph has clusters.")
    given = {name: getattr(arguments, name) for name in DETECT_OPTIONS}
    found = data.detected(**given | {"season": _season(arguments.season)})
    print_answer(found, arguments.format, events=arguments.events)
    if arguments.report:
        arguments.report.write_text(found._report(source=data.source, spell=flag), encoding="utf-8")
    if arguments.plot:
        save(found._picture(), arguments.plot)


def _season(given: list[float | str] | None) -> object:
    if given is None or len(given) > 1:
        return given or "auto"
    return None if given[0] == "none" else given[0]


def _data(
    arguments: argparse.Namespace, covariates: list[str] | None = None, exposure: str | None = None
) -> Data:
    options = {name: value for name in OPTIONS if (value := getattr(arguments, name)) is not None}
    return load(arguments.file, arguments.values, options, covariates, exposure)

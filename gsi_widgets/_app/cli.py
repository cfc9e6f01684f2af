"""The ``gsi-widgets`` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from .._api.constructors import graph_fused_lasso, trend_filter
from .._api.problem import Problem
from .._files.graph import read_graph
from .._files.series import read_series
from .._guarantees.options import TestOptions
from .arguments import parser, stop_rule
from .messages import for_command_line
from .report import print_report

_FORMAT_OPTIONS = (
    *("sheet", "decimal", "separator", "encoding"),
    *("header", "start", "comment", "missing"),
)
_SERIES_OPTIONS = ("index", "dayfirst", "row", "repeats")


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
            _test(arguments)
    except BrokenPipeError:
        # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ValueError, ArithmeticError, OSError) as error:
        print(f"gsi-widgets: {for_command_line(str(error))}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _test(arguments: argparse.Namespace) -> None:
    rule = stop_rule(arguments)
    options = TestOptions(
        **{each.name: getattr(arguments, each.name) for each in fields(TestOptions)}
    )
    selection = _problem(arguments).select(rule, arguments.sigma, correlation=arguments.correlation)
    print_report(selection, options, arguments.format)


def _problem(arguments: argparse.Namespace) -> Problem:
    def given(*names: str) -> dict[str, Any]:
        return {name: value for name in names if (value := getattr(arguments, name)) is not None}

    if arguments.values is None and Path(arguments.file).suffix.lower() != ".graphml":
        if given("node", "weight"):
            raise ValueError(
                "--node and --weight are for graphs. Give --values, or a GraphML file."
            )
        y = read_series(arguments.file, **given("column", *_SERIES_OPTIONS, *_FORMAT_OPTIONS))
        return trend_filter(y, arguments.order, arguments.sparsity)
    if arguments.order or given(*_SERIES_OPTIONS):
        raise ValueError(
            "--order, --index, --row, --repeats and the order of dates are for series, not graphs."
        )
    y, graph = read_graph(
        arguments.file, **given("values", "column", "node", "weight", *_FORMAT_OPTIONS)
    )
    weight = None if arguments.weight is None else "weight"
    return graph_fused_lasso(y, graph, arguments.sparsity, weight=weight)

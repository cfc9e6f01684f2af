"""The command line's arguments."""

import argparse
from pathlib import Path
from typing import Any, NoReturn

from .._api.analysis import GUARANTEES
from .._api.detect_options import CHANGES, NOISES
from .._core.noise.options import is_unknown
from .._core.results.options import ALTERNATIVES, CONDITIONINGS
from .._core.rules.base import Rule
from .._core.structures.base import CONTRASTS
from .._data.files.events import PERIODS
from .._search.rule import Search
from .._selective.path.rules import AIC, BIC, EBIC, Size, Steps

DETECT_OPTIONS = (
    "change",
    "noise",
    "log",
    "sigma",
    "penalty",
    "min_size",
    "guarantee",
    "level",
    "seed",
    "known",
)

_CRITERIA = {"aic": AIC, "bic": BIC, "ebic": EBIC}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"gsi-widgets: {message} (see {self.prog} --help)\n")


def _number_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _known_sigma(text: str) -> float:
    if is_unknown(text):
        raise argparse.ArgumentTypeError(
            "unknown is for gsi-widgets test; detect fits the noise itself"
        )
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a number, not {text!r}") from None


def _index(text: str) -> Any:
    return False if text == "none" else text


def _header(text: str) -> Any:
    if text != "none" and not text.isdigit():
        raise argparse.ArgumentTypeError(f"give a line number or none, not {text!r}")
    return False if text == "none" else int(text)


def parser() -> argparse.ArgumentParser:
    """Return the parser for all the commands."""
    top = _Parser(
        prog="gsi-widgets",
        description="Find changepoints and clusters, and test them.",
        allow_abbrev=False,
    )
    commands = top.add_subparsers(dest="command", required=True)

    app = commands.add_parser("app", help="explore data in the browser", allow_abbrev=False)
    app.add_argument("file", nargs="?", help="a table, GraphML or GeoJSON to start with")
    app.add_argument("--port", type=int, default=8866, help="the first port to try (8866)")
    app.add_argument("--no-browser", action="store_true", help="only print the address")
    app.add_argument("--theme", choices=("system", "light", "dark"), default="system")

    detect = commands.add_parser("detect", help="say which changes a file has", allow_abbrev=False)
    _add_input(detect)
    _add_detection(detect)
    test = commands.add_parser(
        "test", help="make the paper's conditional tests", allow_abbrev=False
    )
    _add_input(test)
    _add_tests(test)
    return top


def _add_input(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "file", type=Path, help="a CSV, TSV, text or xlsx file; an edge list; GraphML; or GeoJSON"
    )
    command.add_argument("--format", choices=("table", "csv", "json"), default="table")

    add = command.add_argument_group("reading").add_argument
    add(
        "--column",
        action="append",
        help="the values, by name or position from 0; detect takes several (every numeric one)",
    )
    add("--by", action="append", metavar="COLUMN", help="what separates a long table's series")
    add("--index", type=_index, help="the dates or labels, parts as year,month,day, or none")
    add("--sheet", help="the sheet of an xlsx file")
    add("--day-first", dest="dayfirst", action="store_const", const=True, help="1/2 is 1 February")
    add(
        "--month-first", dest="dayfirst", action="store_const", const=False, help="1/2 is January 2"
    )
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    add("--separator", help="the character between fields")
    add("--encoding", help="such as cp1252")
    add("--header", type=_header, help="the line with the column names, or none")
    add("--start", type=int, metavar="LINE", help="the first line of data")
    add("--comment", metavar="MARK", help="the mark that starts a line of comment")
    add("--missing", action="append", metavar="CODE", help="a code for no value; may be repeated")
    add("--row", help="the row to read where the years run across, by label or position from 0")
    add("--repeats", choices=("keep", "mean"), help="keep or average rows that share a time")
    add("--count", choices=PERIODS, help="count the rows of a list of events in each such period")

    add = command.add_argument_group("graphs").add_argument
    add("--values", type=Path, metavar="FILE", help="node values; the first file is then the edges")
    add("--node", help="the column of that table which names the nodes")
    add("--weight", help="the edge column or attribute that weights the penalty")


def _add_detection(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("what to assume").add_argument
    add("--change", choices=CHANGES, default="level")
    add(
        "--noise",
        choices=NOISES,
        default="auto",
        help=(
            "auto allows for outliers, and for drift, wandering or smooth variation; "
            "ar1 is for a series whose noise returns to a fixed level"
        ),
    )
    add(
        "--season",
        type=lambda text: [_number_or_word(part) for part in text.split(",")],
        action="extend",
        help=(
            "a number of points, daily, weekly, yearly or none; several with commas "
            "(from the dates)"
        ),
    )
    add(
        "--covariates",
        action="append",
        metavar="COLUMN",
        help="a column to allow for; may be repeated",
    )
    add("--exposure", metavar="COLUMN", help="the population or total behind each count")
    scale: dict[str, Any] = {"dest": "log", "action": "store_const", "default": "auto"}
    add("--log", const=True, help="work on logs, and give changes in percent", **scale)
    add("--no-log", const=False, help="never fit logs or roots", **scale)
    add(
        "--known",
        action="append",
        metavar="DATE",
        help="a date that was fixed before anyone saw the data; may be repeated",
    )
    add(
        "--period",
        dest="known",
        action="append",
        nargs=2,
        metavar=("FIRST", "LAST"),
        help="the same for a period, after which the effect ends",
    )
    add("--sigma", type=_known_sigma, help="the size of the noise; estimated by default")

    add = command.add_argument_group("search and tests").add_argument
    add("--penalty", type=float, default=1.0, help="a lower one proposes more changes (1)")
    add("--min-size", type=int, default=1, help="the smallest segment or cluster (1)")
    add("--guarantee", choices=GUARANTEES, help="simultaneous on a series, and split on a graph")
    add("--level", type=float, default=0.95, help="the confidence level (0.95)")
    add("--seed", type=int, default=0, help="that of a split's jitter (0)")
    add(
        "--events",
        action="store_true",
        help="print the table of events; csv and json otherwise give the summary",
    )
    add("--effects", action="store_true", help="print the effect of each known date or period")
    add("--coefficients", action="store_true", help="print the coefficients of the covariates")
    add("--shared", action="store_true", help="print the changes that several series share")

    add = command.add_argument_group("files to write").add_argument
    add("--plot", type=Path, metavar="FILE", help="a figure, as png, pdf or svg")
    add("--report", type=Path, metavar="FILE", help="a report, as one HTML file")


def _add_tests(test: argparse.ArgumentParser) -> None:
    add = test.add_argument_group("model").add_argument
    add("--order", type=int, default=0, help="0 for changes of level (default), 1 of slope, ...")
    add("--sparsity", type=float, default=0.0, help="the weight of a pull towards zero")
    add(
        "--sigma",
        type=_number_or_word,
        help="the noise level, cv, or unknown for an exact test without it; estimated by default",
    )
    add("--correlation", type=_number_or_word, help="an AR(1) coefficient, or ar1 to estimate it")

    group = test.add_argument_group("stop rule")
    add = group.add_mutually_exclusive_group().add_argument
    add("--rule", choices=(*_CRITERIA, "search"), type=str.lower, help="bic by default")
    add("--steps", type=int, help="a fixed number of steps")
    add("--size", type=int, help="a number of changepoints or clusters")
    group.add_argument("--rises", type=int, help="stop before this many rises of the criterion")
    group.add_argument(
        "--penalty", type=float, help="the search's penalty; a lower one proposes more changes (1)"
    )
    group.add_argument("--min-size", type=int, help="the search's smallest segment or cluster (1)")

    add = test.add_argument_group("tests").add_argument
    add("--contrast", choices=CONTRASTS, default="segment")
    add("--declutter", type=int, default=0, metavar="RADIUS", help="merge changes this close")
    add("--same-sign", action="store_true", help="merge only changes of one sign")
    add("--condition-on", choices=CONDITIONINGS, default="model")
    add("--alternative", choices=ALTERNATIVES)
    add("--level", type=float, default=0.95, help="the confidence level (0.95)")
    add("--time-limit", type=float, metavar="SECONDS", help="give a bound after this long")


def stop_rule(arguments: argparse.Namespace) -> Rule:
    """Return the rule that the flags describe."""
    given = {"penalty": arguments.penalty, "min_size": arguments.min_size}
    given = {name: value for name, value in given.items() if value is not None}
    if arguments.rule == "search":
        if arguments.rises is not None:
            raise ValueError("--rises goes with a criterion such as --rule bic, not the search.")
        return Search(**given)
    if given:
        raise ValueError("--penalty and --min-size go with --rule search.")
    if arguments.steps is None and arguments.size is None:
        return _CRITERIA[arguments.rule or "bic"](arguments.rises)
    if arguments.rises is not None:
        raise ValueError("--rises goes with --rule, not with --steps or --size.")
    return Size(arguments.size) if arguments.steps is None else Steps(arguments.steps)

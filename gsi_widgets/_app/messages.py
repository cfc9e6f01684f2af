"""Reword the library's messages for people who set options by flag or on a page."""

import re

_OPTIONS = (
    "column|index|sheet|decimal|encoding|separator|header|start|comment|missing|row|repeats"
    "|node|weight|values|correlation"
)


def for_command_line(message: str) -> str:
    """Return a message on one line, naming flags in place of keyword arguments."""
    for python, flag in {
        "dayfirst=True": "--day-first",
        "dayfirst=False": "--month-first",
        "header=False": "--header none",
        "index=False": "--index none",
        "gsi.Search()": "--rule search",
        "a time_limit": "--time-limit",
        "condition_on='model'": "--condition-on model",
        "Give sigma": "Give --sigma",
    }.items():
        message = message.replace(python, flag)
    message = re.sub(rf"\b({_OPTIONS})=(?=['\"\w])", r"--\1 ", message)
    return " ".join(re.sub(rf"\b({_OPTIONS})=", r"--\1", message).split())


def for_page(message: str) -> str:
    """Return a message that names the app's controls in place of keyword arguments."""
    message = message.replace("dayfirst=True or dayfirst=False", "dayfirst=")
    message = message.replace("repeats='keep' or repeats='mean'", "repeats=")
    controls = {"dayfirst": "Dates", "column": "Column", "index": "Index"}

    def control(found: re.Match[str]) -> str:
        return f"the {controls.get(found[1], found[1].capitalize())} setting"

    return re.sub(rf"\b(dayfirst|{_OPTIONS})=('[^']*'|\w*)", control, message)

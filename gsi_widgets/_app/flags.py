"""Name an option as the command line spells it."""

import shlex

from .._messages import Option, worded

_SWITCHES = {
    ("dayfirst", "True"): "--day-first",
    ("dayfirst", "False"): "--month-first",
    ("log", "True"): "--log",
    ("log", "False"): "--no-log",
}


def flag(option: Option) -> str:
    """Return, say, ``--header none``."""
    if switch := _SWITCHES.get((option.name, option.value)):
        return switch
    value = "none" if option.value in ("False", "None") else option.value
    if option.name == "by":  # A column's name, which may need quotes.
        value = shlex.quote(value[1:-1]) if value else ""
    elif value.strip("'").isalnum():
        value = value.strip("'").lower()
    return f"--{option.name.replace('_', '-')} {value}".rstrip()


def for_command_line(message: str | BaseException) -> str:
    """Return a message on one line, naming flags in place of keyword arguments."""
    return " ".join(worded(message, flag).splitlines())

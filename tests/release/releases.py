"""Each release, with the cases that it was the first to answer."""

from dataclasses import dataclass
from pathlib import Path

from . import (
    command,
    detect_command,
    detection,
    events,
    guarantees,
    library,
    maps,
    open_explorer,
    tables,
    widgets,
)


@dataclass(frozen=True)
class Release:
    commit: str
    cases: dict
    explorations: dict

    @property
    def file(self):
        return Path(__file__).resolve().with_name(f"{self.commit}.json")


RELEASES = {
    release.commit: release
    for release in (
        Release("1d7f545", library.CASES | widgets.CASES | command.CASES, widgets.EXPLORATIONS),
        Release(
            "42e2557",
            guarantees.CASES | detection.CASES | open_explorer.CASES | detect_command.CASES,
            open_explorer.EXPLORATIONS,
        ),
        Release("ba91daa", events.CASES | tables.CASES | maps.CASES, events.EXPLORATIONS),
    )
}

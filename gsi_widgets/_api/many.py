"""Run the same work on many series, so that one which fails does not stop the rest."""

from collections.abc import Callable, Sequence
from contextlib import closing
from typing import Any, NamedTuple, TypeVar

from .._cancel import Cancelled, checkpoint
from .._status import DELAY, no_status

T = TypeVar("T")

# Whether to show a bar, or a function that is told the share of the work that is done.
Watcher = bool | Callable[[float], None]


class Failure(NamedTuple):
    """Why a series could not be analysed."""

    reason: str


def run_each(
    work: Callable[..., T], tasks: Sequence[tuple[Any, ...]], n_jobs: int | None, progress: Watcher
) -> list[T | Failure]:
    """Return the outcome for each tuple of arguments. It runs on joblib, and so on Dask too."""
    import joblib
    from tqdm import tqdm

    attempts = (joblib.delayed(_attempt)(work, *arguments) for arguments in tasks)
    pending = joblib.Parallel(n_jobs=n_jobs, return_as="generator")(attempts)
    outcomes = []
    with closing(pending):
        if progress and not callable(progress):
            # Passing `disable` here would override the user's TQDM_DISABLE.
            followed = tqdm(pending, total=len(tasks), unit="series", delay=DELAY, leave=False)
        else:
            followed = pending
        for outcome in followed:
            checkpoint()
            outcomes.append(outcome)
            if callable(progress):
                progress(len(outcomes) / len(tasks))
    return outcomes


def _attempt(work: Callable[..., T], *arguments: Any) -> T | Failure:
    try:
        with no_status():
            return work(*arguments)
    except Cancelled:
        raise
    except Exception as error:  # Whatever one series does, the others' results must survive.
        return Failure(str(error) or type(error).__name__)

"""Turn what the package returns into JSON, and compare that with the record."""

import math

import numpy as np
import pandas as pd

# Another BLAS moves the last digits, and an interval's far end magnifies that.
TOLERANCE = 1e-7

_PROSE = {"notes", "reason"}


def plain(value):
    if isinstance(value, pd.DataFrame):
        cells = {name: value[name].tolist() for name in value if name not in _PROSE}
        return {"columns": list(value.columns), "cells": plain(cells)}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, set):
        return plain(sorted(value))
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.11g}") if math.isfinite(value) else str(value)
    return value if isinstance(value, int | str | None) else str(value)


def differences(found, released, where=""):
    """Yield each departure from the release. New keys, and new last columns, are none."""
    if isinstance(released, dict) and isinstance(found, dict):
        for key, item in released.items():
            if key not in found:
                yield f"{where}/{key} is gone"
            else:
                own = found[key][: len(item)] if key == "columns" else found[key]
                yield from differences(own, item, f"{where}/{key}")
    elif isinstance(released, list) and isinstance(found, list) and len(found) == len(released):
        for position, pair in enumerate(zip(found, released, strict=True)):
            yield from differences(*pair, f"{where}/{position}")
    elif type(found) is not type(released) or not (
        math.isclose(found, released, rel_tol=TOLERANCE)
        if isinstance(released, float)
        else found == released
    ):
        yield f"{where} is {found!r}, and was {released!r}"


def of_result(result):
    names = (
        *("estimate", "std_error", "pvalue", "adjusted_pvalue", "naive_pvalue", "target", "sign"),
        *("change", "alternative", "condition_on", "contrast", "sigma", "plug_in"),
        *("models_viewed", "is_bound", "tied"),
    )
    # Beyond this, a limit is only as far as the search happened to go.
    reach = 7 * result.std_error
    return {name: getattr(result, name) for name in names} | {
        "truncation": np.clip(result.truncation, result.estimate - reach, result.estimate + reach),
        "interval": result.confidence_interval()._asdict(),
        "change_interval": result.change_interval(0.8),
    }


def of_model(selection):
    names = ("stop", "step", "changepoints", "signs", "clusters")
    return {name: getattr(selection, name) for name in names if hasattr(selection, name)}


def of_findings(selection):
    """All that a selection says in numbers. Seeing the fit can void a test, so it comes last."""
    return {
        "model": of_model(selection),
        "guarantee": [selection.guarantee, selection.seed],
        "sigma": [np.shape(selection.sigma), np.mean(selection.sigma)],
        "summary": selection.summary(),
        "segments": selection.segments,
        "outliers": selection.outliers.to_dict(),
        "fitted": _of_fit(selection.fitted),
    }


def _of_fit(fit):
    if isinstance(fit, pd.Series):
        return of_series(fit)
    return [fit.shape, fit.ravel() @ np.arange(1, fit.size + 1)]


def of_series(y):
    ends = {str(label): value for label, value in y.iloc[[0, 1, -1]].items()}
    moment = np.nansum(y.to_numpy() * np.arange(1, len(y) + 1))
    return [y.name, y.index.name, len(y), y.isna().sum(), moment, ends]

"""Small public data sets. They ship with the package, so no network is needed."""

from importlib import resources

import pandas as pd

__all__ = ["nile"]


def _table(name: str, index: str) -> pd.DataFrame:
    with resources.files(__name__).joinpath(name).open(encoding="utf-8") as file:
        return pd.read_csv(file, index_col=index)


def nile() -> "pd.Series[float]":
    """Return the annual flow of the Nile at Aswan, 1871 to 1970, in 10^8 cubic metres.

    The figures are in the public domain. They were analysed by G. W. Cobb (1978), "The
    problem of the Nile: conditional solution to a changepoint problem", Biometrika 65,
    243-251, and are taken from the statsmodels package.

    Returns
    -------
    Series
        Indexed by year.

    Examples
    --------
    >>> float(nile().loc[1871])
    1120.0
    """
    return _table("nile.csv", "year")["flow"].astype(float)

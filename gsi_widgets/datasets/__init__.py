"""Small public data sets. They ship with the package, so no network is needed."""

from importlib import resources
from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["co2", "nile", "us_income"]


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


def co2() -> "pd.Series[float]":
    """Return weekly atmospheric CO2 at Mauna Loa, 1958 to 2001, in parts per million.

    The figures are in the public domain. They are by C. D. Keeling and T. P. Whorf (2004),
    "Atmospheric CO2 concentrations derived from flask air samples at sites in the SIO
    network", Carbon Dioxide Information Analysis Center, Oak Ridge National Laboratory,
    and are taken from the statsmodels package.

    Returns
    -------
    Series
        Indexed by date, with NaN for the weeks that were not measured.

    Examples
    --------
    >>> len(co2()), int(co2().isna().sum())
    (2284, 59)
    """
    series = _table("co2.csv", "date")["co2"]
    return series.set_axis(pd.to_datetime(series.index))


def us_income() -> "nx.Graph[str]":
    """Return the 48 contiguous United States, with per-capita income from 1929 to 2009.

    The incomes, in current dollars, are from the U.S. Bureau of Economic Analysis. They
    are taken, with the borders and the shapes behind the positions, from the ``us_income``
    example of the libpysal package.

    Returns
    -------
    networkx.Graph
        States that touch are joined. Each has ``pos``, a position on a map, and the
        attributes ``income_1929`` to ``income_2009``.

    Examples
    --------
    >>> states = us_income()
    >>> len(states), sorted(states["Washington"]), states.nodes["Connecticut"]["income_2009"]
    (48, ['Idaho', 'Oregon'], 52736)
    """
    import networkx as nx

    table = _table("us_income.csv", "state")
    graph = nx.Graph()
    for state, row in table.iterrows():
        # At these latitudes a degree of longitude is 0.77 of a degree of latitude.
        position = (round(0.77 * row["longitude"], 2), row["latitude"])
        incomes = {f"income_{year}": row[year] for year in table.columns if year.isdigit()}
        graph.add_node(state, pos=position, **incomes)
    for state, neighbours in table["neighbours"].dropna().items():
        graph.add_edges_from((state, other) for other in neighbours.split(";"))
    return graph

"""The data that the recorded answers belong to. Changing any of it means recording again."""

import json

import networkx as nx
import numpy as np
import pandas as pd


def noisy(seed, mean):
    # NumPy promises that this generator's stream never changes.
    return mean + np.random.RandomState(seed).normal(size=np.shape(mean))


def steps(seed=1, n=90):
    return noisy(seed, np.repeat([0, 2.5, 0.5], n // 3))


def dated():
    """Newest first, and with gaps."""
    y = pd.Series(steps(2), pd.date_range("2020-01-01", periods=90, name="date"), name="level")
    y.iloc[[7, 8, 50]] = np.nan
    return y.iloc[::-1]


def places():
    return np.cumsum(np.random.RandomState(3).uniform(0.5, 1.5, 30))


def bend():
    return noisy(4, np.interp(np.arange(30), [0, 14, 29], [0, 12, 2]))


def image():
    mean = np.zeros((4, 5))
    mean[:2, :2], mean[2:, 3:] = 5, -4
    return noisy(5, mean)


def network():
    """Two rings joined by two edges, with a `level` on each node and a `tie` on each edge."""
    graph = nx.Graph()
    nx.add_cycle(graph, "abcde")
    nx.add_cycle(graph, "fghij")
    graph.add_edges_from(["af", "ch"])
    levels = noisy(6, np.repeat([0, 4.0], 5)).tolist()
    ties = np.random.RandomState(7).uniform(0.5, 2, 12).tolist()
    nx.set_node_attributes(graph, dict(zip(graph, levels, strict=True)), "level")
    nx.set_edge_attributes(graph, dict(zip(graph.edges, ties, strict=True)), "tie")
    return graph


def design():
    return pd.DataFrame({"base": 1.0, "dose": noisy(8, np.zeros(40))})


def response():
    return noisy(9, design()["dose"].to_numpy() * np.repeat([0, 4], 20))


def differences(n):
    return np.diff(np.eye(n), axis=0)


def tall_design():
    return noisy(10, np.zeros((40, 6)))


def tall_response():
    return noisy(11, tall_design() @ np.repeat([0, 1.0], 3))


def sigmas():
    return np.linspace(0.7, 1.4, 90)


def correlations(n=90):
    return np.eye(n) + 0.3 * (np.eye(n, k=1) + np.eye(n, k=-1))


def wide():
    columns = {"two": steps(1), "flat": noisy(13, np.zeros(90)), "empty": np.nan}
    return pd.DataFrame(columns, pd.RangeIndex(1900, 1990, name="year"))


def long():
    return wide()[["two", "flat"]].reset_index().melt("year", var_name="site", value_name="flow")


def monthly():
    """Eight years with a yearly wave, and a rise in the fifth."""
    months, t = pd.date_range("2012", periods=96, freq="MS", name="month"), np.arange(96)
    return pd.Series(noisy(15, 20 + 3 * np.sin(t * np.pi / 6) + 4 * (t >= 54)), months, name="use")


def daily():
    """Twenty weeks with lower weekends, and a fall in the twelfth."""
    days = pd.date_range("2021-03-01", periods=140, name="day")
    mean = 30 - 3 * (days.day_of_week >= 5) - 3 * (np.arange(140) >= 80)
    return pd.Series(noisy(16, mean), days, name="visits")


def shop():
    """Sales that follow the price, and rise at row 50."""
    price = noisy(17, np.full(90, 5.0))
    sales = noisy(18, 40 - 2 * price + 4 * (np.arange(90) >= 50))
    return pd.DataFrame({"sales": sales, "price": price}, pd.RangeIndex(1900, 1990, name="year"))


def growth():
    """Up by half at point 40, with noise of 5%."""
    return 200 * np.exp(0.05 * noisy(19, np.zeros(80))) * np.repeat([1, 1.5], 40)


def dated_bend():
    """A slope of 0.5 a day that turns to -0.25 on day 60."""
    mean = np.interp(np.arange(121), [0, 60, 120], [50, 80, 65])
    return pd.Series(noisy(20, mean), pd.date_range("2022", periods=121, name="day"), name="stock")


def patch():
    mean = np.zeros((8, 9))
    mean[2:6, 3:7] = 6
    return noisy(21, mean)


def largest_step(y):
    return [np.abs(np.diff(y)).argmax() + 1]


def above_two(y):
    return y > 2


def write_files(folder, nile):
    nile.to_csv(folder / "nile.csv")
    table = wide()[["two", "flat"]]
    table.to_csv(folder / "wide.csv")
    table["two"].to_csv(folder / "bare.txt", index=False, header=False)
    pd.Series(bend(), name="y").to_csv(folder / "bend.csv", index=False)
    for series in (monthly, daily, shop, dated_bend):
        series().to_csv(folder / f"{series.__name__}.csv")
    pd.Series(growth(), name="y").to_csv(folder / "growth.csv", index=False)
    with pd.ExcelWriter(folder / "book.xlsx") as book:
        table["flat"].to_excel(book, sheet_name="first")
        table["two"].to_excel(book, sheet_name="second")

    # Every date fits both orders of day and month.
    days = [f"{day:02}/{month:02}/2021" for month in range(1, 6) for day in range(1, 13)]
    european = pd.DataFrame({"Tag": days, "Höhe": steps(14, 60)})
    text = "Pegel\n" + european.to_csv(sep=";", decimal=",", index=False, lineterminator="\n")
    (folder / "european.csv").write_bytes(text.encode("cp1252"))

    graph = network()
    nx.write_graphml(graph, folder / "network.graphml")
    nx.to_pandas_edgelist(graph).to_csv(folder / "edges.csv", index=False)
    nodes = pd.DataFrame(graph.nodes(data="level"), columns=["place", "level"])
    nodes.to_csv(folder / "nodes.csv", index=False)
    write_tables_and_maps(folder)


def branches():
    """Three daily series that jump on the 61st day, and one that does not."""
    days = pd.date_range("2023-01-02", periods=120, name="day")
    means = 20 + np.outer(np.arange(120) >= 60, [4, -4, 5, 0])
    return pd.DataFrame(noisy(22, means), days, ["north", "south", "east", "west"])


def long_branches():
    return branches().reset_index().melt("day", var_name="branch", value_name="sales")


def clinic():
    """Cases among a varying number of people, whose rate doubles in 1990."""
    state = np.random.RandomState(23)
    people = state.randint(2_000, 9_000, 80)
    cases = state.poisson(people * np.repeat([0.01, 0.02], 40))
    return pd.DataFrame({"cases": cases, "people": people}, pd.RangeIndex(1950, 2030, name="year"))


def districts():
    """GeoJSON of 8 by 8 squares. The `score` and the rate of `cases` are higher in three rows."""
    state, features = np.random.RandomState(24), []
    for number in range(64):
        y, x = divmod(number, 8)
        people, raised = int(state.randint(2_000, 9_000)), y < 3
        properties = {
            "score": float(state.normal() + 6 * raised),
            "cases": int(state.poisson(people * (0.03 if raised else 0.01))),
            "people": people,
        }
        ring = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1], [x, y]]
        geometry = {"type": "Polygon", "coordinates": [ring]}
        features.append(
            {"type": "Feature", "id": f"d{number}", "properties": properties, "geometry": geometry}
        )
    return {"type": "FeatureCollection", "features": features}


def write_tables_and_maps(folder):
    branches().to_csv(folder / "branches.csv")
    long_branches().to_csv(folder / "long_branches.csv", index=False)
    clinic().to_csv(folder / "clinic.csv")
    (folder / "districts.geojson").write_text(json.dumps(districts()), encoding="utf-8")
    visits = branches().index.repeat(np.random.RandomState(25).poisson(np.repeat([4, 12], 60)))
    pd.DataFrame({"day": visits}).to_csv(folder / "visits.csv", index=False)

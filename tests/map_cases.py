"""Made-up maps and images with the noise that real ones have. The detection study uses them too."""

import networkx as nx
import numpy as np
from scipy import linalg, ndimage
from scipy.spatial import Delaunay

NOISES = ("white", "gradient", "smooth field", "heavy", "skewed", "blurred image")


def triangulation(points):
    graph = nx.empty_graph(len(points))
    for a, b, c in Delaunay(points).simplices.tolist():
        graph.add_edges_from([(a, b), (b, c), (a, c)])
    return graph


def draw(seed, noise, raised):
    """Return the values, the graph, and a disc that is raised by 5 sigmas of a node's own noise."""
    rng = np.random.default_rng([seed, NOISES.index(noise)])
    if noise == "blurred image":
        graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(24, 24))
        points = np.mgrid[:24, :24].reshape(2, -1).T / 24
        y = ndimage.gaussian_filter(rng.normal(size=(24, 24)), rng.uniform(0.5, 1), mode="wrap")
        y = y.ravel() / y.std()
    else:
        n = int(rng.integers(150, 500))
        points, y = rng.random((n, 2)), rng.normal(size=n)
        graph = triangulation(points)
        if noise == "gradient":
            y += rng.uniform(2, 6) * points[:, 0]
        elif noise == "smooth field":
            distances = np.linalg.norm(points[:, None] - points, axis=2)
            factor = linalg.cholesky(np.exp(-distances / rng.uniform(0.1, 0.3)), lower=True)
            y += factor @ rng.normal(size=n)
        elif noise == "heavy":
            y = rng.standard_t(3, n) / 3**0.5
        elif noise == "skewed":
            y = rng.exponential(1, n)
    distances = np.linalg.norm(points - rng.uniform(0.3, 0.7, 2), axis=1)
    inside = raised & (distances < rng.uniform(0.15, 0.25))
    return y + 5 * inside, graph, inside


def counts(rng, raised, *, spread=0.0, typical=30):
    """Return counts, populations that vary a hundredfold, the graph, and a fifth that is doubled.

    `spread` is the standard deviation of the log of each area's own rate.
    """
    n = int(rng.integers(100, 400))
    points, people = rng.random((n, 2)), 1_000 * 100 ** rng.random(n)
    distances = np.linalg.norm(points - rng.uniform(0.3, 0.7, 2), axis=1)
    inside = raised & (distances < np.quantile(distances, 0.2))
    rates = typical / 10_000 * (1 + inside) * np.exp(spread * rng.normal(size=n))
    return rng.poisson(rates * people), people, triangulation(points), inside


def verdict(found, inside):
    """With no disc: is any pair confirmed? With one: is a cluster that is 70% the same as it?"""
    table = found.summary(progress=False).query("confirmed")
    if not inside.any():
        return bool(len(table))
    disc = set(np.flatnonzero(inside))
    clusters = (found.clusters[at] for at in {*table["cluster_a"], *table["cluster_b"]})
    return any(len(disc & own) >= 0.7 * len(disc | own) for own in clusters)


COUNT_NOISES = ("Poisson", "binomial", "overdispersed", "rare")


def scattered(rng, n=200):
    points = rng.random((n, 2))
    return points, triangulation(points)


def without_region(rng, noise, *, city=False):
    """Return the arguments of `detect` for 200 areas that share one level or rate.

    The populations vary a hundredfold. In a `city` the large ones lie together.
    """
    points, graph = scattered(rng)
    if noise not in COUNT_NOISES:
        draws = {
            "white": rng.normal(size=200),
            "heavy": rng.standard_t(3, 200),
            "skewed": rng.lognormal(size=200),
        }
        return {"y": draws[noise], "graph": graph}
    sizes = rng.random(200)
    if city:
        sizes = np.sort(sizes)[np.linalg.norm(points - rng.random(2), axis=1).argsort().argsort()]
    people = np.round(10_000 * 100**-sizes)
    if noise == "binomial":
        people = np.round(people / 20)
        return {"y": rng.binomial(people.astype(int), 0.3), "graph": graph, "exposure": people}
    rates = {"Poisson": 0.01, "rare": 0.0003, "overdispersed": 0.01 * rng.gamma(8, 1 / 8, 200)}
    return {"y": rng.poisson(rates[noise] * people), "graph": graph, "exposure": people}


def hot_spot(rng, spread=1):
    """Return the same with a doubled rate in 12 areas that expect 60 cases, and those areas.

    The largest population is `spread` times the smallest.
    """
    points, graph = scattered(rng)
    inside = np.linalg.norm(points - rng.uniform(0.2, 0.8, 2), axis=1).argsort()[:12]
    people = np.round(1_000 * spread ** rng.random(200))
    means = 60 * people / people[inside].sum()
    means[inside] *= 2
    return {"y": rng.poisson(means), "graph": graph, "exposure": people}, set(inside.tolist())


def overlap(events, region):
    """Return the largest share of their union that a row has in common with a region."""
    shares = (len(region & {*own}) / len(region | {*own}) for own in events["nodes"])
    return max(shares, default=0.0)

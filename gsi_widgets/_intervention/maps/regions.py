"""List and measure a map's regions: the clusters with a confirmed border, and then the scan's."""

import math
from collections.abc import Mapping
from string import ascii_uppercase

import numpy as np

from ..._core.results.outcome import Outcome
from ..._core.results.region import Region
from ..._core.structures.units import Units
from ..._types import Bools, Floats, Ints
from .scan import RegionScan
from .scores import GroupLevels


def regions_of(
    scan: RegionScan, breaks: Mapping[int, tuple[Ints, float]], level: float, min_size: int
) -> list[Region]:
    """Return them all. `breaks` has the nodes and the border's p-value of some clusters."""
    patches = scan.patches([nodes for nodes, _ in breaks.values()], level, min_size)
    found = [(nodes, pvalue, cluster, 0.0) for cluster, (nodes, pvalue) in breaks.items()]
    every = [*found, *((own.nodes, 1.0, None, own.z) for own in patches)]
    if not every:
        return []
    groups = np.zeros(scan.structure.n, np.intp)
    for group, own in enumerate(every, start=1):
        groups[own[0]] = group
    levels, regions = scan.data.levels(groups), list[Region]()
    margins = scan.null.margins(level)
    units = scan.structure.units
    for group, (nodes, pvalue, cluster, z) in enumerate(every, start=1):
        is_outside = np.arange(len(every) + 1) != group
        if cluster is None:  # The scan compared it with the map less the breaks.
            is_outside[1 : len(breaks) + 1] = False
        sides = _pooled(levels, np.arange(len(every) + 1) == group), _pooled(levels, is_outside)
        means, variances = np.transpose(sides)
        (inside, outside), variances = scan.data.on_scale(means, variances, units.logged)
        change, error = float(inside - outside), math.sqrt(variances.sum())
        if z and change * z <= 0:  # A few extreme nodes contradict the ranks of the rest.
            continue
        if z:  # Where the ranks are surer than the means, so is the interval (Miettinen, 1976).
            error = min(error, change / z)
        sign = -1 if change < 0 else 1
        regions.append(
            Region(
                letter=_letter(len(regions)),
                nodes=nodes,
                inside=float(Units(logged=units.logged).value(inside)),
                outside=float(Units(logged=units.logged).value(outside)),
                sizes=Outcome.of(sign, abs(change), error, margins, units),
                units=units,
                pvalue=pvalue,
                shift_pvalue=scan.null.pvalue(z) if z else pvalue,
                cluster=cluster,
                counts=scan.data.counts_in(nodes),
            )
        )
    return regions


def _pooled(levels: GroupLevels, chosen: Bools) -> Floats:
    """Return the mean of some groups together, and its variance."""
    shares = levels.weights * chosen / (levels.weights @ chosen)
    return np.array([shares @ levels.means, shares**2 @ levels.variances])


def _letter(number: int) -> str:
    """Count as a spreadsheet counts its columns."""
    rounds, last = divmod(number, len(ascii_uppercase))
    return (_letter(rounds - 1) if rounds else "") + ascii_uppercase[last]

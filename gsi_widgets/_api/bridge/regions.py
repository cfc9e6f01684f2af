"""Join the tests of a map's borders, by whichever engine, to the scan of its regions."""

import math
from dataclasses import dataclass

from ..._answers.regions.names import region_name
from ..._core.results.options import TestOptions
from ..._core.results.pivot import UNTRUNCATED, Pivot
from ..._core.results.region import Region
from ..._core.results.result import Interval, Result
from ..._core.results.summary import Summary
from ..._core.results.terms import Abilities
from ..._core.rules.base import Rule
from ..._core.structures.base import Change
from ..._core.structures.graph import GraphStructure
from ..._guarantees.base import Guarantee
from ..._intervention.maps.regions import regions_of
from ..._intervention.maps.scan import RegionScan
from ..._search.rule import Search
from ..._text import pvalue_text
from ..._types import Ints

_ABILITIES = Abilities("against the rest of the map, allowing for the scan", allows_looking=True)


def regions_found(
    scan: RegionScan, summary: Summary | None, rule: Rule, level: float
) -> list[Region]:
    """Return the regions. Without a `summary` of the borders' tests, all are the scan's."""
    min_size = rule.min_size if isinstance(rule, Search) else 1
    return regions_of(scan, _breaks(summary) if summary else {}, level, min_size)


def _breaks(summary: Summary) -> dict[int, tuple[Ints, float]]:
    """Return the smaller cluster of each confirmed pair, with its surest border's p-value."""
    assert isinstance(summary.structure, GraphStructure)
    members = summary.structure.clustering(summary.model, summary.options.declutter).members
    order, breaks = summary.structure.node_order.argsort(), dict[int, tuple[Ints, float]]()
    tests = zip(summary.changes, summary.outcomes, strict=True)
    for change, outcome in sorted(tests, key=lambda own: own[1].adjusted_pvalue):
        if outcome.confirmed:
            pair = (change.columns[f"cluster_{side}"] for side in "ab")
            smaller = min(pair, key=lambda own: (len(members[own]), -order[members[own]].min()))
            breaks.setdefault(smaller, (members[smaller], outcome.adjusted_pvalue))
    return breaks


@dataclass(frozen=True)
class _RegionPivot(Pivot):
    """The p-value of a region's border, with the scan's intervals."""

    border_pvalue: float
    scan: Pivot

    def pvalue(self, x: float, alternative: str) -> float:
        return self.border_pvalue

    def margins(self, level: float) -> tuple[float, float]:
        return self.scan.margins(level)


def region_result(
    region: Region, scan: RegionScan, guarantee: Guarantee, options: TestOptions
) -> Result:
    """Return a row of `events` as the result of a test."""
    if options.contrast != "segment" or options.declutter or options.alternative:
        raise ValueError(
            "No other contrast, decluttering or alternative applies to a row of a map's events. "
            "Test a pair of clusters instead."
        )
    sizes, name = region.sizes, region_name(scan.structure, region)
    note = (
        f"It really differs from the rest of the map (p {pvalue_text(region.shift_pvalue)}). The "
        "p-value above is only for a sharp border, which is not confirmed."
    )
    z = sizes.estimate / sizes.std_error if sizes.std_error else math.inf
    return Result(
        estimate=sizes.estimate,
        std_error=sizes.std_error,
        pvalue=region.pvalue,
        adjusted_pvalue=region.pvalue,
        naive_pvalue=UNTRUNCATED.pvalue(z, "two-sided"),
        truncation=Interval(-math.inf, math.inf),
        alternative="two-sided",
        condition_on=options.condition_on,
        contrast=options.contrast,
        sigma=guarantee.tested_noise.scale,
        plug_in=True,
        models_viewed=1,
        is_bound=False,
        tied=False,
        notes=() if region.confirmed else (note,),
        caution=None,
        before=region.outside,
        after=region.inside,
        guarantee=guarantee.name,
        seed=guarantee.seed,
        _change=Change(name, sizes.sign, f"region {name}", {}),
        _units=region.units,
        _limits=_RegionPivot(region.pvalue, scan.null),
        _abilities=_ABILITIES,
        _level=options.level,
    )

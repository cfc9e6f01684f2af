"""The data that `detect` was given, from which it can settle any set of assumptions."""

import copy
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._core.noise.model import Noise
from .._core.noise.options import NOT_FOR_DETECT, check_noise, is_unknown
from .._core.noise.rates import rate_noise
from .._core.noise.seasons import seasons
from .._core.noise.sigma import robust_sigma
from .._core.results.assumptions import Assumptions
from .._core.rules.base import Sample
from .._core.structures.base import Structure
from .._core.structures.graph import GraphStructure
from .._core.structures.scales import OWN_SCALE, scales_for
from .._core.structures.series import SeriesStructure
from .._core.structures.trend import TrendStructure
from .._core.structures.units import people_for
from .._data.inputs.checks import one_of
from .._data.inputs.clock import Clock, clock, is_doubtful
from .._data.inputs.coordinates import coordinates
from .._data.inputs.covariates import on_nodes, standardised
from .._data.inputs.exposure import exposure_of
from .._data.inputs.graphs import as_graph, as_grid, networkx_graph, node_values
from .._data.inputs.known import KnownSpan, spans_of
from .._data.inputs.observations import Observations
from .._data.inputs.series import Axis, as_series, with_packed_dates
from .._intervention.independent import independent
from .._intervention.maps.scores import Counts
from .._intervention.regressors import Regressors
from .._intervention.series.assumed import assumptions_of
from .._intervention.series.concerns import FEWEST
from .._intervention.series.fitting import best_fit, best_relation
from .._intervention.series.kinds import BY_DEGREE, MEAN_KINDS
from .._intervention.series.kinds.period import Period
from .._intervention.series.model import Change, Observed
from .._intervention.series.splits import check_splittable
from .._messages import Message
from .._text import label_text
from .._types import Bools, Floats
from .analysis import GUARANTEES, Analysis
from .bridge.diagnosis import Diagnosis
from .bridge.explaining import Design
from .bridge.named import NamedFit
from .detect_options import ASSUMED, CHANGES, DetectOptions, check_assumptions, is_auto
from .map_analysis import map_analysis
from .spelling import label_literal, same

_FINEST = 1e-140  # Squares must not underflow.


class DetectInput:
    """A series or a graph, with its values."""

    _structure: Structure

    def __init__(
        self,
        y: Any,
        change: str,
        graph: Any,
        weight: Hashable | None,
        known: Any = None,
        exposure: Any = None,
    ) -> None:
        self._spans: tuple[KnownSpan, ...] = ()
        self._counts: Counts | None = None
        self._graph: Any = None
        self._change, self._order = one_of(change, "change", CHANGES), int(change == "slope")
        if graph is None:
            self._read_series(y, weight, known, exposure)
        elif known is not None:
            raise ValueError("known takes the dates of a series, and a graph has none.")
        elif change != "level":
            what = "slopes" if self._order else change
            raise ValueError(Message(f"A graph has clusters, and no {what}. Use ⟦change='level'⟧."))
        else:
            self._read_graph(y, graph, weight, exposure)
        if exposure is not None:
            self._recipe += (
                f", exposure={exposure!r}" if isinstance(exposure, str) else ", exposure=exposure"
            )
        if 0 < np.ptp(self._y) < _FINEST:
            raise ValueError(f"y varies by less than {_FINEST:g}. Rescale it.")

    def evenly_spaced(self) -> "DetectInput | None":
        """Return these data without their index, if that was taken as time and may not be."""
        if not isinstance(self._structure, SeriesStructure):
            return None
        if not is_doubtful((axis := self._structure.axis).labels):
            return None
        other = copy.copy(self)
        other._structure = self._on(replace(axis, labels=pd.RangeIndex(len(axis.labels))))
        return other

    def _analysis(self, guarantee: str, seed: int, **noise: Any) -> Analysis:
        """Settle the assumptions. The keywords are those of `ASSUMED`."""
        kind, season, log, sigma, covariates = (
            noise.get(name, getattr(DetectOptions, name)) for name in ASSUMED
        )
        check_assumptions(kind, season, log)
        if "correlation" in noise:
            raise ValueError(Message("detect takes no correlation. ⟦noise='auto'⟧ estimates it."))
        logged = not is_auto(log) and bool(log)
        whole, y = self._in_units(self._structure, logged), self._logs() if logged else self._y
        if is_unknown(sigma):
            raise ValueError(NOT_FOR_DETECT)
        if isinstance(sigma, str) and sigma != "mad":
            raise ValueError(
                f"sigma must be a positive number, or one for each value; got {sigma!r}."
            )
        scale, relative, _ = check_noise(whole, sigma, None)
        given = None if scale is None else Noise(scale, relative=relative)
        arguments = {
            name: copy.deepcopy(own)
            for name, own in noise.items()
            if not same(own, getattr(DetectOptions, name))
        }
        rates = self._rate_noise(whole, given, logged)

        abilities, stated = GUARANTEES[guarantee].abilities, given or rates
        analysis = partial(Analysis, self, guarantee=guarantee, seed=seed, arguments=arguments)
        if isinstance(whole, GraphStructure):
            _check_for_graph(kind, season, covariates, guarantee)
            return map_analysis(
                analysis,
                Sample(whole, y),
                self._counts,
                stated,
                on_nodes(covariates, self._graph, whole.observations),
                auto=kind == "auto",
                rescales=abilities.holds_back and is_auto(log),
            )
        times = clock(whole.axis)
        rows, terms = standardised(covariates, whole.observations)
        regressors = Regressors(tuple(seasons(season, times)), rows)
        assumed = Assumptions(whole, y, covariates=len(rows), of_rates=rates is not None)
        # The other guarantees select and test one kind of change, on the scale given.
        is_free, named = abilities.allows_looking, BY_DEGREE[self._order]
        if not is_free:
            self._check_one_kind()
        observed = Observed(
            *(y, times.steps, times.lags, times.counts, rows),
            seasons=regressors.seasons,
            seeks_cycle=is_auto(season),
            sigma=scale,
            sizes=rates.relative if rates else relative,
            floor=rates.least if rates else 0.0,
            kinds=MEAN_KINDS if is_free else (named,),
            known=self._known_changes(times.steps),
            dates=times.dates if is_auto(season) and _spans_holidays(times) else None,
            only_ar1=kind != "auto",
            only_white=kind == "independent",
            terms=terms,
        )
        per, rate = self._slope_units(times.steps)
        design = Design(self._spans, self._counts.exposure if self._counts else None, rate)
        if self._change == "coefficients":
            observed = replace(observed, known_splits=tuple(own.start for own in self._spans))
            check_splittable(observed)
            fit = best_relation(observed)
        elif kind == "independent" or len(y) < FEWEST or not (stated or _has_noise(whole, y)):
            found, regressors = independent(whole, y, stated, regressors)
            plain = replace(observed, seasons=regressors.seasons, only_ar1=True, only_white=True)
            edges = {at for own in self._spans for at in (own.start, own.stop) if at < len(y)}
            return analysis(
                Sample(whole, y),
                found,
                assumptions=replace(assumed, seasons=tuple(own.name for own in regressors.seasons)),
                diagnose=Diagnosis(whole, y, None),
                known=tuple(at - 1 for at in sorted(edges)),
                design=design._replace(plain=plain),
            )
        else:
            rescales = is_free and is_auto(log) and stated is None
            fit = best_fit(observed, scales_for(y) if rescales else [OWN_SCALE])
        known = np.array([at for at, own in observed.known if own == named], dtype=np.intp)
        automatic = NamedFit(fit, named, per, rate)
        own, kept = whole, automatic.kept
        if len(kept) < len(y):
            own = self._in_units(self._on(whole.axis.keeping(~fit.description.spikes)), logged)
        return analysis(
            Sample(own, y[kept]),
            automatic.noise(),
            assumptions=assumptions_of(fit, assumed),
            automatic=automatic,
            diagnose=Diagnosis(whole, y, fit),
            known=tuple((kept.searchsorted(known) - 1).tolist()),
            design=design,
        )

    def _check_one_kind(self) -> None:
        """Refuse what a model of jumps alone, or of bends alone, cannot hold."""
        remedy = "needs ⟦guarantee='simultaneous'⟧, the default."
        if self._change == "coefficients":
            raise ValueError(Message(f"⟦change='coefficients'⟧ {remedy}"))
        if any(own.ends for own in self._spans):
            raise ValueError(Message(f"A known period {remedy}"))

    def _known_changes(self, x: Floats) -> tuple[Change, ...]:
        """Return those that the known dates and periods put in every model."""
        if self._change == "coefficients":
            return ()
        return tuple(
            (start, Period.over(x, start, stop) if ends else BY_DEGREE[self._order])
            for start, stop, ends in self._spans
        )

    def _rate_noise(self, structure: Structure, given: Noise | None, logged: bool) -> Noise | None:
        """Return the noise that the exposure implies, if there is one."""
        if self._counts is None:
            return None
        if given is not None:
            raise ValueError(
                Message("⟦exposure=⟧ sets each rate's noise. Leave ⟦sigma=|sigma⟧ out.")
            )
        return rate_noise(structure, self._y, self._counts.exposure, logged=logged)

    def _slope_units(self, steps: Floats) -> tuple[str, float]:
        """Return the units of a slope, and what turns one per step of the clock into them."""
        assert isinstance(self._structure, SeriesStructure)
        try:
            places = coordinates(self._structure.axis, None)
        except ValueError:  # The index repeats itself, so the clock counts rows.
            return "per step", 1.0
        return f"per {places.unit}", float(np.ptp(steps) / np.ptp(places.x)) / places.step

    def _read_graph(self, y: Any, graph: Any, weight: Hashable | None, exposure: Any) -> None:
        if isinstance(graph, str):
            one_of(graph, "graph, unless it is a networkx graph or a map,", ["grid"])
            (self._y, nodes), self._recipe = as_grid(y), "image, graph='grid'"
        else:
            self._graph = graph = networkx_graph(graph)
            self._y, nodes = as_graph(y, graph, weight, None)
            self._recipe = f"{repr(y) if isinstance(y, str) else 'y'}, graph=graph"
            self._recipe += "" if weight is None else f", weight={weight!r}"
        if exposure is not None:
            name = _rate_name(nodes.name, exposure)
            if isinstance(exposure, str) and not isinstance(graph, str):
                exposure = node_values(exposure, graph, "exposure")[0]
            kept, note = self._divide(exposure, nodes.observations)
            nodes = replace(nodes.keeping(kept, note), name=name)
        self._structure = GraphStructure(nodes, 0.0)
        if self._counts is not None:
            among = people_for(self._counts.counts.sum() / self._counts.exposure.sum())
            self._structure.units = self._structure.units._replace(among=among)

    def _divide(self, exposure: Any, observations: Observations) -> tuple[Bools, str]:
        """Turn the counts into rates. Return which of them have one, and a note on the rest."""
        exposure, note = exposure_of(self._y, exposure, observations)
        kept = ~np.isnan(exposure)
        self._counts = Counts(self._y[kept], exposure[kept])
        self._y = self._y[kept] / exposure[kept]
        return kept, note

    def _read_series(self, y: Any, weight: Hashable | None, known: Any, exposure: Any) -> None:
        if weight is not None:
            raise ValueError("weight names an attribute of a graph's edges. Give graph too.")
        shape: Any = getattr(y, "shape", ())
        if isinstance(y, list) and y and isinstance(y[0], list | tuple):
            shape = len(y), len(y[0])
        if len(shape) == 2 and shape[1] > 1:
            raise ValueError(
                f"y has shape {tuple(shape)}, but a series has one column. For an image, give "
                "graph='grid'. For a series in each column, pass pandas.DataFrame(y)."
            )
        self._y, axis = as_series(y, least=self._order + 2)
        if exposure is not None:
            kept, note = self._divide(exposure, axis.observations)
            axis = replace(axis, name=_rate_name(axis.name, exposure))
            if note:
                axis = replace(axis.keeping(kept), notes=(*axis.notes, note))
        self._structure = self._on(axis := with_packed_dates(axis))
        self._recipe = "y" if self._change == "level" else f"y, change={self._change!r}"
        self._spans = spans_of(known, axis, self._order)
        if self._change != "level" and any(own.ends for own in self._spans):
            raise ValueError(
                Message("A known period moves the level. Use ⟦change='level'⟧, or single dates.")
            )
        literals = []
        for start, stop, ends in self._spans:
            first, last = (label_literal(axis.label(point)) for point in (start, stop - 1))
            literals.append((first, last) if ends else first)
        if literals:
            self._recipe += f", known={literals!r}"

    def _on(self, axis: Axis) -> SeriesStructure:
        if self._order:
            return TrendStructure(axis, 0.0, 1, coordinates(axis, None))
        return SeriesStructure(axis, 0.0)

    @staticmethod
    def _in_units(structure: Any, log: bool) -> Any:
        if log:
            structure = copy.copy(structure)
            structure.units = structure.units._replace(logged=True)
        return structure

    def _logs(self) -> Floats:
        if (least := self._y.min()) <= 0:
            observations, at = self._structure.observations, int(self._y.argmin())
            label = observations.index[at if observations.used is None else observations.used[at]]
            raise ValueError(
                Message(
                    f"⟦log=True⟧ needs positive values, but there is {least:g} at "
                    f"{label_text(label)}. Mark it as missing, or add a constant to all the values."
                )
            )
        return np.log(self._y)


def _check_for_graph(noise: str, season: Any, covariates: Any, guarantee: str) -> None:
    """Refuse the assumptions that only a series can have."""
    if season not in ("auto", None, False):
        raise ValueError("A graph has no seasons.")
    if noise == "ar1":
        raise ValueError(Message("⟦noise='ar1'⟧ is for a series. For a graph, use ⟦noise='auto'⟧."))
    if covariates is not None and not GUARANTEES[guarantee].abilities.holds_back:
        raise ValueError(
            Message("On a graph, ⟦covariates=⟧ needs ⟦guarantee='split'⟧, the default.")
        )


def _spans_holidays(times: Clock) -> bool:
    """Say whether a series has a point about every day or every week, for over two years."""
    if times.days is None:
        return False
    return bool(np.ptp(times.days) > 2 * 365 and 0.5 < np.median(np.diff(times.days)) < 8)


def _rate_name(counts: str, exposure: Any) -> str:
    per = exposure if isinstance(exposure, str) else getattr(exposure, "name", None)
    if counts and per:
        return f"{counts} per {per}"
    return f"Rate of {counts}" if counts else "Rate"


def _has_noise(structure: Structure, y: Floats) -> bool:
    try:
        return robust_sigma(y, structure, None).source != "none"
    except ValueError:  # Its only noise is a few rare values.
        return True

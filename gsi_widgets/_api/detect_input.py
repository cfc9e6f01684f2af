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
from .._data.inputs.checks import one_of
from .._data.inputs.clock import Clock, clock, is_doubtful
from .._data.inputs.coordinates import coordinates
from .._data.inputs.exposure import exposure_of
from .._data.inputs.graphs import as_graph, as_grid, networkx_graph, node_values
from .._data.inputs.known import points_of
from .._data.inputs.matrices import as_design
from .._data.inputs.observations import Observations
from .._data.inputs.series import Axis, as_series, with_packed_dates
from .._intervention.independent import independent
from .._intervention.maps.fit import settle_map
from .._intervention.regressors import Regressors
from .._intervention.series.assumed import assumptions_of
from .._intervention.series.concerns import FEWEST
from .._intervention.series.fitting import best_fit
from .._intervention.series.kinds import BY_DEGREE, MEAN_KINDS
from .._intervention.series.model import Observed
from .._messages import Message
from .._text import label_text
from .._types import Bools, Floats
from .analysis import GUARANTEES, Analysis
from .bridge.diagnosis import Diagnosis
from .bridge.named import NamedFit
from .detect_options import ASSUMED, CHANGES, DetectOptions, check_assumptions, is_auto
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
        self._known: tuple[int, ...] = ()
        self._exposure: Floats | None = None
        self._order = CHANGES.index(one_of(change, "change", CHANGES))
        if graph is None:
            self._read_series(y, weight, known, exposure)
        elif known is not None:
            raise ValueError("known takes the dates of a series, and a graph has none.")
        elif self._order:
            raise ValueError(Message("A graph has clusters, and no slopes. Use ⟦change='level'⟧."))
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
            if season not in ("auto", None, False) or covariates is not None:
                raise ValueError("A graph has no seasons, and takes no covariates.")
            if kind == "ar1":
                raise ValueError(
                    Message("⟦noise='ar1'⟧ is for a series. For a graph, use ⟦noise='auto'⟧.")
                )
            rescales = abilities.holds_back and is_auto(log)
            assumed, found, mapped = settle_map(
                whole, y, stated, auto=kind == "auto", rescales=rescales
            )
            return analysis(
                Sample(assumed.structure, mapped.y if mapped else assumed.y),
                found,
                assumptions=replace(assumed, of_rates=rates is not None),
                diagnose=Diagnosis(whole, assumed.y, mapped),
            )
        times = clock(whole.axis)
        regressors = Regressors(
            tuple(seasons(season, times)), _standardised(covariates, whole.axis)
        )
        count, known = len(regressors.covariates), np.array(self._known, dtype=np.intp)
        assumed = Assumptions(whole, y, covariates=count, of_rates=rates is not None)
        if kind == "independent" or len(y) < FEWEST or not (stated or _has_noise(whole, y)):
            found, regressors = independent(whole, y, stated, regressors)
            return analysis(
                Sample(whole, y),
                found,
                assumptions=replace(assumed, seasons=tuple(own.name for own in regressors.seasons)),
                diagnose=Diagnosis(whole, y, None),
                known=tuple((known - 1).tolist()),
            )
        # The other guarantees select and test one kind of change, on the scale given.
        is_free, named = abilities.allows_looking, BY_DEGREE[self._order]
        observed = Observed(
            *(y, times.steps, times.lags, times.counts, regressors.covariates),
            seasons=regressors.seasons,
            seeks_cycle=is_auto(season),
            sigma=scale,
            sizes=rates.relative if rates else relative,
            floor=rates.least if rates else 0.0,
            kinds=MEAN_KINDS if is_free else (named,),
            known=tuple((at, named) for at in self._known),
            dates=times.dates if is_auto(season) and _spans_holidays(times) else None,
            only_ar1=kind == "ar1",
        )
        rescales = is_free and is_auto(log) and stated is None
        fit = best_fit(observed, scales_for(y) if rescales else [OWN_SCALE])
        automatic = NamedFit(fit, named, *self._slope_units(times.steps))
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
        )

    def _rate_noise(self, structure: Structure, given: Noise | None, logged: bool) -> Noise | None:
        """Return the noise that the exposure implies, if there is one."""
        if self._exposure is None:
            return None
        if given is not None:
            raise ValueError(
                Message("⟦exposure=⟧ sets each rate's noise. Leave ⟦sigma=|sigma⟧ out.")
            )
        return rate_noise(structure, self._y, self._exposure, logged=logged)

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
            self._y, nodes = as_graph(y, graph := networkx_graph(graph), weight, None)
            self._recipe = f"{repr(y) if isinstance(y, str) else 'y'}, graph=graph"
            self._recipe += "" if weight is None else f", weight={weight!r}"
        if exposure is not None:
            name = _rate_name(nodes.name, exposure)
            if isinstance(exposure, str) and not isinstance(graph, str):
                exposure = node_values(exposure, graph, "exposure")[0]
            kept, note = self._divide(exposure, nodes.observations)
            nodes = replace(nodes.keeping(kept, note), name=name)
        self._structure = GraphStructure(nodes, 0.0)

    def _divide(self, exposure: Any, observations: Observations) -> tuple[Bools, str]:
        """Turn the counts into rates. Return which of them have one, and a note on the rest."""
        exposure, note = exposure_of(self._y, exposure, observations)
        kept = ~np.isnan(exposure)
        self._y, self._exposure = self._y[kept] / exposure[kept], exposure[kept]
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
        self._recipe = "y" + ", change='slope'" * self._order
        self._known = points_of(known, axis, self._order, "known")
        if self._known:
            literals = [label_literal(axis.label(point)) for point in self._known]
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


def _standardised(covariates: Any, axis: Axis) -> Floats:
    if covariates is None:
        return np.empty((0, axis.observations.count))
    design = as_design(covariates, axis.observations, "covariates")[0]
    if design.shape[1] > len(design) / 2:
        raise ValueError(f"{design.shape[1]} covariates are too many for {len(design)} points.")
    varying = np.ptp(design, axis=0) > 0  # A constant is already in the model.
    design = design[:, varying] - design[:, varying].mean(axis=0)
    return np.ascontiguousarray((design / design.std(axis=0)).T)

"""Which of a result's patterns a plot shows, on which scale, and with which limits and error."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core import wording
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import LIGHT_SPEED, Floats
from arrayproof.design.spec import Design
from arrayproof.geometry.board import Board
from arrayproof.patterns.goals.limits import cut_limits, mask_curves
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.metrics.comparison import Comparison
from arrayproof.patterns.metrics.cuts import cut_levels
from arrayproof.patterns.metrics.polarization import Ludwig3
from arrayproof.patterns.sky import decibels
from arrayproof.plots.style import BEFORE, GRAY, GREEN, MAIN, PURPLE, SECOND, Style, line
from arrayproof.results.records import Cuts, Evaluation, FullWave

QUANTITIES = {"level": "Level (dB)", "directivity": "Directivity (dBi)", "gain": "Realized gain (dBi)"}
NEEDS_FULL_WAVE = "this result has no full-wave pattern. Run `arrayproof.verify` on its design."
REFERENCE_STYLE = line(GREEN, 1.5, ":")
_STYLES = {"array_factor": line(GRAY, 0.9, "--"), "ideal": SECOND, "coupled": MAIN, "full_wave": MAIN}
_BELOW_LIMITS_DB = 15


class Judged(Protocol):
    @property
    def judged(self) -> Evaluation: ...
    @property
    def evaluations(self) -> tuple[Evaluation, ...]: ...


class Compensated(Protocol):
    @property
    def before(self) -> Judged: ...
    @property
    def difference_db(self) -> tuple[float, float] | None: ...


class Plottable(Judged, Protocol):
    """What the plots read of a `Result`."""

    @property
    def design(self) -> Design: ...
    @property
    def array(self) -> Array: ...
    @property
    def board(self) -> Board: ...
    @property
    def full_wave(self) -> FullWave | None: ...
    @property
    def other_frequencies(self) -> tuple[FullWave, ...]: ...
    @property
    def compensation(self) -> Compensated | None: ...
    @property
    def against(self) -> Comparison | None: ...
    @property
    def cuts(self) -> Cuts: ...
    @property
    def lobe(self) -> float: ...


@dataclass(frozen=True, eq=False)
class Trace:
    """One pattern as it is drawn."""

    label: str
    evaluation: Evaluation
    style: Style
    peak_db: float = 0.0  # of the front hemisphere's total field, on the plot's scale
    polarization: str = "total"

    @property
    def pattern(self) -> Pattern:
        whole = self.evaluation.pattern
        return whole if self.polarization == "total" else Ludwig3(whole, self.polarization == "cross")

    @property
    def unit_field(self) -> float:
        """The field that reads 0 dB."""
        return self.evaluation.metrics.peak_field / 10 ** (self.peak_db / 20)


def traces(result: Plottable, names: Sequence[str], quantity: str, polarization: str) -> list[Trace]:
    """The patterns of these names on the scale `quantity`; with the polarization "both", two for each."""
    whole = [
        replace(trace, peak_db=_peak_db(trace, quantity))
        for name in names
        for trace in _named(result, name, names)
    ]
    if polarization == "total":
        return whole
    parts = []
    for trace in whole:
        if trace.evaluation.pattern.field(np.zeros(1), np.zeros(1)).shape[-1] != 2:
            raise InputError(
                f'polarization: the pattern "{trace.label}" has none, as an array factor, a Mills cross '
                'and a file of power alone have none. Plot another pattern, or polarization="total".'
            )
        for part in ("co", "cross") if polarization == "both" else (polarization,):
            style = {**trace.style, "linestyle": "--" if part == "cross" else "-"}
            if part == "cross" and len(whole) == 1:
                style["color"] = PURPLE
            label = f"{trace.label}, {part}-polar"
            parts.append(replace(trace, label=label, style=style, polarization=part))
    return parts


def _named(result: Plottable, name: str, names: Sequence[str]) -> Iterator[Trace]:
    if name == "before":
        if result.compensation is None:
            raise InputError('pattern: only a result of `arrayproof.compensate` has a pattern "before".')
        yield Trace("Before", result.compensation.before.judged, BEFORE)
    elif name == "wanted":
        if result.compensation is None:
            raise InputError('pattern: only a result of `arrayproof.compensate` has a pattern "wanted".')
        yield Trace("Ideal, of the given weights", result.compensation.before.evaluations[1], REFERENCE_STYLE)
    elif name == "other_frequencies":
        if not (others := result.other_frequencies):
            raise InputError(
                "pattern: this result has no patterns at other frequencies. Name them in the design's "
                "simulation.frequencies, and run `arrayproof.verify`."
            )
        outermost = dict.fromkeys((others[0], others[-1]))
        for each, style in zip(outermost, (SECOND, _STYLES["array_factor"]), strict=False):
            yield Trace(wording.frequency(each.driven.frequency), each, style)
    else:
        evaluation = next((each for each in result.evaluations if each.kind == name), None)
        if evaluation is None:
            lack = 'only `synthesize` with model = "coupled" gives a pattern "coupled".'
            raise InputError(f"pattern: {lack if name == 'coupled' else NEEDS_FULL_WAVE}")
        label = evaluation.label
        if name == "full_wave" and "other_frequencies" in names:
            label = wording.frequency(result.design.frequency)
        elif name == "full_wave" and "before" in names:
            label = "After"
        yield Trace(label, evaluation, _STYLES[name])


def _peak_db(trace: Trace, quantity: str) -> float:
    if quantity == "level":
        return 0.0
    evaluation, metrics = trace.evaluation, trace.evaluation.metrics
    highest: float | None = metrics.directivity_dbi
    if quantity == "gain":
        highest = evaluation.realized_gain_dbi if isinstance(evaluation, FullWave) else None
    if highest is None:
        raise InputError(
            f'quantity: the pattern "{trace.label}" has no gain, which takes a full-wave pattern from '
            '`arrayproof.verify` that is no Mills cross\'s. Plot quantity="directivity".'
        )
    # These figures are of the whole sphere's peak, which may lie behind the board.
    at_peak = np.array([metrics.peak.theta_deg])
    return highest - float(
        cut_levels(evaluation.pattern, metrics.peak_field, metrics.peak.phi_deg, at_peak)[0]
    )


def reference_levels(result: Plottable, quantity: str, phi_deg: float, theta_deg: Floats) -> Floats:
    """Of the pattern that the result was compared against. Raises InputError where it has none to show."""
    if (against := result.against) is None:
        raise InputError(
            'pattern: this result has no "reference". Give `arrayproof.verify` one as `against`.'
        )
    if quantity == "gain" or (quantity == "directivity" and against.metrics is None):
        raise InputError(f'quantity: {against.name} gives no {quantity}. Plot quantity="level".')
    levels = against.cut(phi_deg, theta_deg)
    if np.isnan(levels).all():
        raise InputError(f"phi: {against.name} has no cut at {phi_deg:g}°. Plot a plane that it has.")
    if quantity == "level" or against.metrics is None:
        return levels
    peak = against.metrics.peak
    return levels + against.metrics.directivity_dbi - against.cut(peak.phi_deg, np.array([peak.theta_deg]))


def limits_in(result: Plottable, phi_deg: float) -> list[tuple[float, float, float]]:
    """The goal's limits on the judged pattern, as `cut_limits` gives them."""
    design, judged = result.design, result.judged
    if design.goal is None:
        return []
    on_factor = design.synthesis is not None and design.synthesis.model == "array-factor"
    model = result.evaluations[0 if on_factor else 1]
    place = result.array.positions, design.frequency, design.excitation.steer
    return cut_limits(
        design.goal, *place, phi_deg, judged.pattern, None if model is judged else model.pattern
    )


def masks_in(result: Plottable, phi_deg: float) -> list[tuple[Floats, Floats, bool]]:
    """As `mask_curves` gives them."""
    goal, steer = result.design.goal, result.design.excitation.steer
    return mask_curves(goal, result.array.positions, steer, phi_deg) if goal else []


def error_range(full_wave: FullWave, phi_deg: float, theta_deg: Floats) -> Floats | None:
    """The lowest and highest true level, (2, K), in dB from the peak; NaN behind the board."""
    if full_wave.error is None:
        return None
    angles = np.radians(np.broadcast_arrays(theta_deg, phi_deg))
    level, error = full_wave.error.levels(*angles), full_wave.error(*angles)
    return np.where(
        np.abs(theta_deg) <= 90, decibels(np.maximum([level - error, level + error], 0) ** 2), np.nan
    )


def depth_db(result: Plottable) -> float:
    """How far under its peak a plot goes: well under every limit and the sidelobes."""
    levels = [requirement.limit_db for requirement in result.judged.pattern_requirements]
    levels.append(max(result.evaluations[1].metrics.sidelobe_db or 0, -80))
    return max(10 * math.ceil((_BELOW_LIMITS_DB - min(levels)) / 10), 40)


def extent(result: Plottable) -> Floats:
    """Of the array along x and y, in wavelengths."""
    return np.ptp(result.array.positions, axis=0) * result.design.frequency / LIGHT_SPEED

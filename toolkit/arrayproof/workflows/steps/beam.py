"""A job is a list of beams. A second subarray and a further frequency are more beams."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Complexes
from arrayproof.design.spec import Design
from arrayproof.geometry.build import patch_of, substrate_of
from arrayproof.geometry.elements.sizing import radiation_share
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.goals.judge import judge
from arrayproof.patterns.interface import ArrayModel, Pattern
from arrayproof.patterns.metrics.masks import mask_levels, mask_regions
from arrayproof.patterns.metrics.measure import limited_powers, measure
from arrayproof.patterns.metrics.scan import measure_array
from arrayproof.patterns.metrics.scope import goal_cuts
from arrayproof.patterns.models.cavity import CavityPatch
from arrayproof.patterns.models.coupled import CoupledArray
from arrayproof.patterns.models.ideal import ArrayFactor, ElementArray
from arrayproof.patterns.models.mills import Multiplied, arms
from arrayproof.patterns.models.mutual_admittance import mutual_admittance
from arrayproof.patterns.sky import decibels
from arrayproof.results.records import Evaluation, Kind
from arrayproof.workflows.steps.single_pattern import element_pattern, has_phase


def element_of(design: Design, *, needs_phase: bool = False) -> Pattern:
    """Where it is to be added to a simulated field, the cavity model stands in for a file of power alone."""
    if design.element.pattern is not None:
        imported = element_pattern(design.element.pattern, design.frequency)[0]
        if not needs_phase or has_phase(imported):
            return imported
    return cavity_of(design)


def cavity_of(design: Design) -> CavityPatch:
    patch, board = patch_of(design), design.board
    return CavityPatch(design.frequency, patch.length, patch.width, board.thickness, board.permittivity)


def synthesis_model(design: Design, array: Array) -> ArrayModel:
    """The model without coupling that the design's synthesis works on."""
    if design.synthesis is not None and design.synthesis.model == "array-factor":
        return ArrayFactor(array.positions, design.frequency)
    return ElementArray(array.positions, design.frequency, element_of(design))


def coupled_model(design: Design, array: Array) -> CoupledArray:
    """The network model, with the beta that the patch's own formulas give."""
    beta = radiation_share(design.frequency, substrate_of(design), patch_of(design))
    element, admittance = element_of(design, needs_phase=True), mutual_admittance(cavity_of(design))
    return CoupledArray(
        array.positions, design.frequency, element, admittance, beta, design.layout.unused == "removed"
    )


@dataclass(frozen=True, eq=False)
class Beam:
    """The weights of `array`, with the frequency, the steering and the goal of `design`."""

    design: Design
    array: Array

    @property
    def scan_deg(self) -> tuple[float, ...] | None:
        """The range of steering angles over which the goal is to hold."""
        return self.design.goal.scan_deg if self.design.goal else None

    @property
    def drives(self) -> list[Complexes]:
        """The weights that are driven at once: all, or each arm's of a Mills cross."""
        if self.design.layout.arms == "multiplied":
            return list(self.array.weights * arms(self.array.positions))
        return [self.array.weights]

    def at(self, frequency: float) -> "Beam":
        """The same at another frequency. The phases stay, so a scan's sin(theta) goes as 1 / frequency."""
        design = self.design.model_copy(update={"frequency": frequency})
        if design.goal is None or self.scan_deg is None:
            return Beam(design, self.array)
        steer, ratio = design.excitation.steer, self.design.frequency / frequency
        sines = np.sin(np.radians([steer.theta, *self.scan_deg])) * ratio
        theta, *scan_deg = np.degrees(np.arcsin(sines.clip(-1, 1))).tolist()
        squinted = {
            "goal": design.goal.model_copy(update={"scan_deg": tuple(scan_deg)}),
            "excitation": design.excitation.model_copy(update={"steer": steer.turned(theta)}),
        }
        return Beam(design.model_copy(update=squinted), self.array)

    def pattern(self, radiate: Callable[[Complexes], Pattern]) -> Pattern:
        """From the pattern of each of `drives`."""
        first, *other = map(radiate, self.drives)
        return Multiplied(first, *other) if other else first

    @cached_property
    def _synthesis_model(self) -> ArrayModel:
        return synthesis_model(self.design, self.array)

    def _main_lobe_model(self, kind: Kind) -> ArrayModel | None:
        """All patterns share the main lobe of the model that synthesis works on. None for that one."""
        own = "array_factor" if isinstance(self._synthesis_model, ArrayFactor) else "ideal"
        return None if kind == own else self._synthesis_model

    def evaluate_pattern(self, kind: Kind, pattern: Pattern) -> Evaluation:
        """One pattern measured and held against the goal."""
        design, model = self.design, self._main_lobe_model(kind)
        reference, steer = self.pattern(model.pattern) if model else None, design.excitation.steer
        metrics = measure(pattern, self.array.positions, design.frequency, design.goal, steer, reference)
        return Evaluation(kind, pattern, metrics, judge(metrics, design.goal))

    def worst_levels_db(self, pattern: Pattern) -> list[float | None]:
        """Of a full-wave pattern under the sidelobe limit and in each null, in dB from a field of 1."""
        design, model = self.design, self._main_lobe_model("full_wave")
        assert design.goal is not None and model is not None
        where = self.array.positions, design.frequency, design.goal, design.excitation.steer
        powers = limited_powers(pattern, *where, self.pattern(model.pattern))
        return [None if each is None else float(decibels(each)) for each in powers]

    def mask_levels_db(self, pattern: Pattern) -> list[float]:
        """Likewise, under each limit of a mask."""
        design, positions = self.design, self.array.positions
        aperture = Aperture.of(pattern, positions, design.frequency)
        regions = mask_regions(
            design.goal, goal_cuts(design.goal, positions, design.excitation.steer), aperture
        )
        return [each.level_db for each in mask_levels(regions, pattern, aperture, 1.0)]

    def evaluate(self, kind: Kind, model: ArrayModel) -> Evaluation:
        """The same on an array model, over the goal's scan range if it has one."""
        goal, steer, pattern = self.design.goal, self.design.excitation.steer, self.pattern(model.pattern)
        if self.scan_deg is None:
            return self.evaluate_pattern(kind, pattern)
        metrics = measure_array(model, self.array.weights, goal, steer, self._main_lobe_model(kind))
        return Evaluation(kind, pattern, metrics, judge(metrics, goal))

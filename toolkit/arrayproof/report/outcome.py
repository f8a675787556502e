"""Everything that a job found: what the page, the terminal and the output files are drawn from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from arrayproof.design.array import Array
from arrayproof.design.numeric import Floats
from arrayproof.design.spec import Design, Goal
from arrayproof.design.synthesized import Synthesized
from arrayproof.geometry.board import Board
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.characterized import CharacterizedArray
from arrayproof.patterns.comparison import Comparison
from arrayproof.patterns.cuts import cut_levels
from arrayproof.patterns.driven import DrivenArray
from arrayproof.patterns.error import PatternError
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.judge import REFLECTION, joint_verdict
from arrayproof.patterns.mills import Multiplied
from arrayproof.patterns.polarization import CrossPolarization, cross_polarization
from arrayproof.patterns.results import Metrics, Requirement, Verdict
from arrayproof.patterns.sky import decibels
from arrayproof.patterns.tolerance import Chance, chances
from arrayproof.report.tuning import Tuning

Kind = Literal["array_factor", "ideal", "full_wave"]
LABELS: dict[Kind, str] = {"array_factor": "Array factor", "ideal": "Ideal", "full_wave": "Full wave"}

_LARGEST_STEP_DEG = 0.25
_SAMPLES_PER_LOBE = 10


@dataclass(frozen=True, eq=False)
class Evaluation:
    """One pattern of the array, measured and held against the goal."""

    kind: Kind
    pattern: Pattern = field(repr=False)
    metrics: Metrics
    requirements: tuple[Requirement, ...]

    @property
    def label(self) -> str:
        return LABELS[self.kind]

    @property
    def pattern_requirements(self) -> tuple[Requirement, ...]:
        """Those on sidelobes and nulls. Only a full-wave pattern has the one on reflection, which is last."""
        return tuple(each for each in self.requirements if each.name != REFLECTION)

    def level_db(self, index: int) -> float | None:
        """The level of one of the outcome's requirements; None where this pattern has none."""
        return self.requirements[index].value_db if index < len(self.requirements) else None


@dataclass(frozen=True, eq=False)
class FullWave(Evaluation):
    """The simulated pattern, with the board and the port waves behind it."""

    board: Board = field(repr=False)
    driven: DrivenArray = field(repr=False)
    run: Mapping[str, Any] = field(repr=False)  # the solver's record, as under "run" in result.json
    characterized: CharacterizedArray | None = field(default=None, repr=False)  # where it is known
    error: PatternError | None = field(default=None, repr=False)
    # The job asked for a driven run, and the cache happened to hold the board's characterization.
    stands_for_a_run: bool = field(default=False, repr=False)

    @property
    def realized_gain_dbi(self) -> float | None:
        """None for a Mills cross, whose product is no radiated field."""
        if isinstance(self.pattern, Multiplied):
            return None
        return self.metrics.directivity_dbi + float(
            decibels(self.driven.radiated_power / self.driven.incident_power)
        )

    @property
    def radiation_efficiency(self) -> float:
        return self.driven.radiation_efficiency

    @property
    def resonance_hz(self) -> float:
        """The frequency of the best overall match."""
        return self.driven.resonance

    @property
    def reflection_db(self) -> float:
        """Total active reflection at the design frequency."""
        return self.driven.reflection_db

    @property
    def mismatch_loss_db(self) -> float:
        return -float(decibels(self.driven.accepted_power / self.driven.incident_power))

    @property
    def port_reflection_db(self) -> Floats:
        """Each port's active reflection at the design frequency; NaN where it is not driven."""
        return decibels(np.abs(self.driven.active_reflection[self.driven.design_index]) ** 2)


@dataclass(frozen=True, eq=False)
class Cuts:
    """Planes through broadside. Levels are (phi, theta), in dB from each pattern's own peak."""

    phi_deg: Floats
    theta_deg: Floats
    levels_db: Mapping[str, Floats]  # by the evaluation's kind


@dataclass(frozen=True, eq=False)
class Compensation:
    before: "Outcome"  # with the weights that ignore coupling
    way: str  # "embedded" or "residual"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Outcome:
    design: Design  # with every default filled in
    array: Array
    board: Board
    array_factor: Evaluation
    ideal: Evaluation
    full_wave: FullWave | None = None
    other_frequencies: tuple[FullWave, ...] = ()  # from the same run, ascending
    found: Synthesized | None = None  # if the design asked for synthesis
    second: "Outcome | None" = None  # the other subarray of a shared aperture
    compensation: Compensation | None = None
    tuning: Tuning | None = None
    against: Comparison | None = None  # with a pattern from elsewhere
    solver_runs: int = 0
    warnings: tuple[str, ...] = ()
    versions: Mapping[str, str]

    @property
    def synthesis(self) -> Mapping[str, Any] | None:
        """As under "synthesis" in result.json."""
        found, wanted = self.found, self.design.synthesis
        if found is None or wanted is None:
            return None
        account = {"method": found.method, "solver": found.solver, "met": found.met, "notes": found.notes}
        return wanted.model_dump() | account | dict(found.figures)

    @property
    def characterized(self) -> CharacterizedArray | None:
        """The board's embedded patterns and S-matrix, if the result rests on them."""
        return self.full_wave.characterized if self.full_wave else None

    @property
    def reported_coupling(self) -> CharacterizedArray | None:
        """`characterized`, if the job or its design asked for it: a report does not depend on the cache."""
        return None if self.full_wave and self.full_wave.stands_for_a_run else self.characterized

    @property
    def nearby_reflection_db(self) -> Mapping[float, float]:
        """By frequency, where a run would give `other_frequencies` and embedded patterns stood for it."""
        if self.full_wave is None or not self.full_wave.stands_for_a_run:
            return {}
        driven = self.full_wave.driven
        return {
            each: float(decibels(np.interp(each, driven.band, driven.total_reflection**2)))
            for each in self.design.simulation.further_frequencies(self.design.frequency)
        }

    @property
    def imported(self) -> str | None:
        """The name of the set, if the full-wave patterns are another solver's."""
        return self.full_wave.run.get("imported") if self.full_wave else None

    @property
    def evaluations(self) -> tuple[Evaluation, ...]:
        return (self.array_factor, self.ideal, *([self.full_wave] if self.full_wave else []))

    @property
    def judged(self) -> Evaluation:
        """The pattern that the verdict is about: the simulated one, or else the one synthesized on."""
        synthesis = self.design.synthesis
        on_factor = synthesis is not None and synthesis.model == "array-factor"
        return self.full_wave or (self.array_factor if on_factor else self.ideal)

    @property
    def requirements(self) -> tuple[Requirement, ...]:
        return self.judged.requirements

    @property
    def all_requirements(self) -> tuple[Requirement, ...]:
        """All that count in the verdict: at every frequency that is named, and of both subarrays."""
        return self.requirements + self.band_requirements + (self.second.requirements if self.second else ())

    @property
    def verdict(self) -> Verdict:
        return joint_verdict(self.all_requirements)

    @property
    def band_requirements(self) -> tuple[Requirement, ...]:
        """At the other frequencies, where the design names them."""
        return tuple(
            replace(requirement, name=f"{requirement.name}, at {each.driven.frequency / 1e9:g} GHz")
            for each in (self.other_frequencies if self.design.simulation.frequencies else ())
            for requirement in each.requirements
        )

    @property
    def lobe(self) -> float:
        """The width of a usual sidelobe in the finest pattern, in radians or in u."""
        positions, frequency = self.array.positions, self.design.frequency
        return min(Aperture.of(each.pattern, positions, frequency).lobe for each in self.evaluations)

    @cached_property
    def cross_polarization(self) -> CrossPolarization | None:
        """Of the full-wave pattern. A Mills cross's product has no polarization."""
        if self.full_wave is None or isinstance(self.full_wave.pattern, Multiplied):
            return None
        aperture = Aperture.of(self.full_wave.pattern, self.array.positions, self.design.frequency)
        return cross_polarization(self.full_wave.pattern, aperture, self.full_wave.metrics)

    @cached_property
    def chances(self) -> Mapping[str, Chance] | None:
        """Of meeting the goal under the design's tolerance, by cause. It takes the embedded patterns."""
        design, array = self.design, self.reported_coupling
        if array is None or not self.requirements or design.layout.arms == "multiplied":
            return None
        goal = (design.goal or Goal()).model_copy(update={"max_reflection_db": design.max_reflection_db})
        weights = self.array.weights[self.board.elements]
        return chances(array, weights, goal, design.excitation.steer, design.tolerance)

    @cached_property
    def cuts(self) -> Cuts:
        lobe_deg = np.degrees(self.lobe)
        halvings = max(int(np.ceil(np.log2(_LARGEST_STEP_DEG * _SAMPLES_PER_LOBE / lobe_deg))), 0)
        theta = np.linspace(-90, 90, round(180 / _LARGEST_STEP_DEG) * 2**halvings + 1)
        phi = np.array([cut.phi_deg for cut in self.ideal.metrics.cuts], dtype=float)
        levels: dict[str, Floats] = {
            each.kind: np.array([cut_levels(each.pattern, each.metrics.peak_field, at, theta) for at in phi])
            for each in self.evaluations
        }
        return Cuts(phi, theta, levels)

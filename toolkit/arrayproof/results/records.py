"""The parts of a result: each pattern with its metrics and requirements, and their cuts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.geometry.board import Board
from arrayproof.patterns.goals.error import PatternError
from arrayproof.patterns.goals.judge import REFLECTION
from arrayproof.patterns.goals.tolerance import ToleranceStudy
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.models.mills import Multiplied
from arrayproof.patterns.network.characterized import CharacterizedArray
from arrayproof.patterns.network.driven import DrivenArray
from arrayproof.patterns.network.run_record import ImportRecord, RunRecord
from arrayproof.patterns.records import Metrics, Requirement
from arrayproof.patterns.sky import decibels

Kind = Literal["array_factor", "ideal", "full_wave"]
LABELS: dict[Kind, str] = {"array_factor": "Array factor", "ideal": "Ideal", "full_wave": "Full wave"}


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
        """The level of one of the result's requirements; None where this pattern has none."""
        return self.requirements[index].value_db if index < len(self.requirements) else None


@dataclass(frozen=True, eq=False)
class FullWave(Evaluation):
    """The simulated pattern, with the board and the port waves behind it."""

    board: Board = field(repr=False)
    driven: DrivenArray = field(repr=False)
    run: RunRecord | ImportRecord = field(repr=False)
    characterized: CharacterizedArray | None = field(default=None, repr=False)  # where it is known
    error: PatternError | None = field(default=None, repr=False)
    # The job asked for a driven run, and the cache happened to hold the board's characterization.
    stands_for_a_run: bool = field(default=False, repr=False)
    tolerance: ToleranceStudy | None = field(default=None, repr=False)  # it takes the embedded patterns

    @property
    def imported(self) -> str | None:
        """The name of the set, if the patterns are another solver's."""
        return self.run.imported if isinstance(self.run, ImportRecord) else None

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
    def bandwidth_hz(self) -> float | None:
        """Of the total active reflection, at -10 dB. None with no such band that ends within the sweep."""
        return self.driven.bandwidth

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

"""What a workflow returns."""

from dataclasses import asdict
from typing import Any

import numpy as np

from arrayproof.formats.front_table import front_rows
from arrayproof.formats.result_json import result_document
from arrayproof.formats.touchstone import network_of
from arrayproof.patterns.coupling import PLANES, Pairs
from arrayproof.patterns.judge import joint_verdict
from arrayproof.patterns.metrics import taper_efficiency
from arrayproof.patterns.sky import decibels
from arrayproof.report import wording
from arrayproof.report.outcome import Evaluation, FullWave, Outcome

_AT_EACH_FREQUENCY = ("sidelobe_db", "hpbw_deg", "directivity_dbi")


class Result(Outcome):
    """The design, its array, and each of its patterns with metrics and requirements."""

    @property
    def reason(self) -> str:
        """The verdict's reason, as a sentence or two."""
        return wording.reason(self)

    @property
    def network(self) -> Any:
        """The S-matrix as a `skrf.Network`; None unless the board is characterized."""
        return network_of(self.characterized) if self.characterized and self.characterized.has_match else None

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json."""
        design, full_wave = self.design, self.full_wave
        return result_document(
            {
                "title": design.title,
                "verdict": self.verdict,
                "reason": self.reason,
                "judged_on": self.judged.kind,
                "requirements": [self._requirement(index) for index in range(len(self.requirements))],
                "warnings": self.warnings,
                "frequency_hz": design.frequency,
                "elements": len(self.array),
                "taper_efficiency": taper_efficiency(self.array.weights),
                "array_factor": _metrics(self.array_factor),
                "ideal": _metrics(self.ideal),
                "full_wave": full_wave and _metrics(full_wave) | _match(full_wave),
                "error": self._error(),
                "imported": self.imported,
                "against": self._against(),
                "other_frequencies": [_at_frequency(each) for each in self.other_frequencies]
                or [_match_alone(*each) for each in self.nearby_reflection_db.items()],
                "synthesis": self.synthesis,
                "front": self.found and self.found.front and front_rows(self.found.front),
                "arms": (design.layout.arms or "summed") if design.layout.kind == "cross" else None,
                "second": self.second.to_dict() if isinstance(self.second, Result) else None,
                "compensation": self._compensation(),
                "tuning": self.tuning and self.tuning.to_dict(),
                "characterized": self.characterized is not None,
                "coupling": self._coupling(),
                "cross_polarization_db": self.cross_polarization and self.cross_polarization.highest_db,
                "tolerance": self._tolerance(),
                "solver_runs": self.solver_runs,
                "run": full_wave and full_wave.run,
                "settings": design.simulation.model_dump(exclude={"characterization"}),
                "versions": self.versions,
            }
        )

    def __repr__(self) -> str:
        return f"<Result: {self.verdict}. {self.reason}>"

    def _error(self) -> dict[str, Any] | None:
        """Its source, and its median and largest level in the cuts, from the peak."""
        error = self.full_wave.error if self.full_wave else None
        if error is None:
            return None
        theta, phi = np.radians(np.meshgrid(self.cuts.theta_deg, self.cuts.phi_deg))
        levels = decibels(error(theta, phi) ** 2)
        source = "measured" if error.finer else "study"
        return {"source": source, "floor_db": np.median(levels), "largest_db": levels.max()}

    def _against(self) -> dict[str, Any] | None:
        if (against := self.against) is None:
            return None
        return {
            "file": against.name,
            **{key: getattr(against, key) for key in ("rms_difference_db", "largest_error_db")},
            **{
                key: getattr(against.metrics, key, None)
                for key in ("sidelobe_db", "hpbw_deg", "directivity_dbi")
            },
        }

    def _compensation(self) -> dict[str, Any] | None:
        if self.compensation is None or not isinstance(self.compensation.before, Result):
            return None
        before = self.compensation.before
        kept = {
            "verdict": before.verdict,
            "requirements": [before._requirement(index) for index in range(len(before.requirements))],
            "full_wave": before.full_wave and _metrics(before.full_wave) | _match(before.full_wave),
        }
        return {"way": self.compensation.way, "before": kept}

    def _coupling(self) -> dict[str, float | None] | None:
        if self.reported_coupling is None or not self.reported_coupling.has_match:
            return None
        pairs = Pairs.of(self.reported_coupling)
        levels = {plane: float(pairs.level_db[pair]) for plane, pair in pairs.strongest().items()}
        by_plane = {f"{plane}_db": levels.get(plane) for plane in PLANES}
        return {"strongest_db": max(levels.values(), default=None), **by_plane}

    def _tolerance(self) -> dict[str, Any] | None:
        if self.chances is None:
            return None
        causes = {cause: asdict(chance) for cause, chance in self.chances.items()}
        return {"settings": self.design.tolerance.model_dump(), **causes}

    def _requirement(self, index: int) -> dict[str, Any]:
        requirement = self.requirements[index]
        return {
            "name": requirement.name,
            "limit_db": requirement.limit_db,
            "full_wave_db": None,
            **{f"{each.kind}_db": each.level_db(index) for each in self.evaluations},
            "margin_db": requirement.margin_db,
            **{key: getattr(requirement, key) for key in ("error_db", "low_db", "high_db")},
            "direction": requirement.direction and asdict(requirement.direction),
            "verdict": requirement.verdict,
        }


def _at_frequency(wave: FullWave) -> dict[str, Any]:
    requirements = [asdict(each) | {"verdict": each.verdict} for each in wave.requirements]
    return {
        "frequency_hz": wave.driven.frequency,
        "verdict": joint_verdict(wave.requirements),
        "requirements": requirements,
        **{key: getattr(wave.metrics, key) for key in _AT_EACH_FREQUENCY},
        **{key: getattr(wave, key) for key in ("realized_gain_dbi", "reflection_db")},
    }


def _match_alone(frequency: float, reflection_db: float) -> dict[str, Any]:
    """As `_at_frequency`, where the pattern is not known."""
    return {
        "frequency_hz": frequency,
        "verdict": None,
        "requirements": [],
        **dict.fromkeys((*_AT_EACH_FREQUENCY, "realized_gain_dbi")),
        "reflection_db": reflection_db,
    }


def _metrics(evaluation: Evaluation) -> dict[str, Any]:
    return {key: value for key, value in asdict(evaluation.metrics).items() if key != "peak_field"}


def _match(full_wave: FullWave) -> dict[str, Any]:
    ports = zip(full_wave.board.elements, full_wave.port_reflection_db, strict=True)
    return {
        "realized_gain_dbi": full_wave.realized_gain_dbi,
        "radiation_efficiency": full_wave.radiation_efficiency,
        "resonance_hz": full_wave.resonance_hz,
        "reflection_db": full_wave.reflection_db,
        "mismatch_loss_db": full_wave.mismatch_loss_db,
        "ports": [{"element": row + 1, "reflection_db": level} for row, level in ports],
    }

"""A result's records as they stand in result.json. docs/commands.md lists the keys."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from arrayproof.patterns.goals.error import PatternError
from arrayproof.patterns.goals.judge import joint_verdict
from arrayproof.patterns.goals.tolerance import ToleranceStudy
from arrayproof.patterns.metrics.comparison import Comparison
from arrayproof.patterns.network.characterized import CharacterizedArray
from arrayproof.patterns.network.coupling import PLANES, Pairs
from arrayproof.patterns.sky import decibels
from arrayproof.results.records import Cuts, Evaluation, FullWave

_MAIN_METRICS = ("sidelobe_db", "hpbw_deg", "directivity_dbi")
OF_THE_PORTS = (
    "realized_gain_dbi",
    "radiation_efficiency",
    "resonance_hz",
    "bandwidth_hz",
    "reflection_db",
    "mismatch_loss_db",
)


def _picked(record: object, *keys: str) -> dict[str, Any]:
    return {key: getattr(record, key, None) for key in keys}


def requirements(judged: Evaluation, evaluations: Sequence[Evaluation]) -> list[dict[str, Any]]:
    """Each requirement of the judged pattern, with its level in every pattern."""
    return [
        {
            **_picked(requirement, "name", "limit_db", "lower", "unit"),
            "full_wave_db": None,
            **{f"{each.kind}_db": each.level_db(index) for each in evaluations},
            **_picked(requirement, "margin_db", "error_db", "low_db", "high_db"),
            "direction": requirement.direction and asdict(requirement.direction),
            "verdict": requirement.verdict,
        }
        for index, requirement in enumerate(judged.requirements)
    ]


def figures(evaluation: Evaluation) -> dict[str, Any]:
    """A pattern's metrics; for a full-wave one, with its gain and match."""
    metrics = {key: value for key, value in asdict(evaluation.metrics).items() if key != "peak_field"}
    if not isinstance(evaluation, FullWave):
        return metrics
    board = evaluation.board
    levels = zip(board.ports, evaluation.port_reflection_db, strict=True)
    ports = [
        {"element": None if board.has_network else port.number, "reflection_db": level}
        for port, level in levels
    ]
    return metrics | _picked(evaluation, *OF_THE_PORTS) | {"ports": ports}


def error(pattern_error: PatternError, cuts: Cuts) -> dict[str, Any]:
    """Its source, and its median and largest level in the cuts, from the peak."""
    levels = decibels(pattern_error(*np.radians(np.meshgrid(cuts.theta_deg, cuts.phi_deg))) ** 2)
    source = "measured" if pattern_error.finer else "study"
    return {"source": source, "floor_db": np.median(levels), "largest_db": levels.max()}


def comparison(against: Comparison) -> dict[str, Any]:
    """How a pattern from elsewhere differs, with its own metrics where it has them."""
    differences = _picked(against, "rms_difference_db", "largest_error_db")
    return {"file": against.name, **differences, **_picked(against.metrics, *_MAIN_METRICS)}


def band(waves: Sequence[FullWave], reflection_db: Mapping[float, float]) -> list[dict[str, Any]]:
    """A row for each further frequency: of `waves`, or of the reflection alone where there are none."""
    unknown: dict[str, Any] = {
        "verdict": None,
        "requirements": [],
        **dict.fromkeys((*_MAIN_METRICS, "realized_gain_dbi")),
    }
    return [
        {
            "frequency_hz": wave.driven.frequency,
            "verdict": joint_verdict(wave.requirements),
            "requirements": [asdict(each) | {"verdict": each.verdict} for each in wave.requirements],
            **_picked(wave.metrics, *_MAIN_METRICS),
            **_picked(wave, "realized_gain_dbi", "reflection_db"),
        }
        for wave in waves
    ] or [{"frequency_hz": at, **unknown, "reflection_db": level} for at, level in reflection_db.items()]


def coupling(array: CharacterizedArray | None) -> dict[str, float | None] | None:
    """The strongest coupling of all, and in each plane."""
    if array is None or not array.has_match:
        return None
    pairs = Pairs.of(array)
    levels = {plane: float(pairs.level_db[pair]) for plane, pair in pairs.strongest().items()}
    by_plane = {f"{plane}_db": levels.get(plane) for plane in PLANES}
    return {"strongest_db": max(levels.values(), default=None), **by_plane}


def tolerance(study: ToleranceStudy) -> dict[str, Any]:
    """The hardware's errors, and the yield under each."""
    causes = {cause: asdict(each) for cause, each in study.by_cause.items()}
    return {"settings": study.tolerance.model_dump(), **causes}

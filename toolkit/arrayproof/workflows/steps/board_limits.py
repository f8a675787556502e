"""The requirements that only a simulated board has: gain, front-to-back and reflection."""

from dataclasses import replace

import numpy as np

from arrayproof.design.goal_spec import Goal
from arrayproof.fullwave.source import FullWaveSource
from arrayproof.patterns.goals.error import PatternError
from arrayproof.patterns.goals.judge import FRONT_TO_BACK, GAIN, REFLECTION, board_limits
from arrayproof.patterns.metrics.measure import measure
from arrayproof.patterns.metrics.scan import resteered, scan_angles
from arrayproof.patterns.network.active_match import total_reflection, worst_scattering
from arrayproof.patterns.records import Requirement
from arrayproof.patterns.sky import decibels
from arrayproof.results.records import Evaluation
from arrayproof.workflows.steps.beam import Beam

Simulated = tuple[Evaluation, FullWaveSource]
_SCAN_STEP = 0.08  # in sin(theta); the gain follows the element's pattern, which is smooth


def board_requirements(
    beam: Beam, own: Simulated, finer: Simulated | None, error: PatternError | None
) -> list[Requirement]:
    """Those that the design sets, with their values."""
    return [
        _with_value(limit, _figure(limit, beam, *own), _figure(limit, beam, *finer) if finer else None, error)
        for limit in board_limits(beam.design.whole_goal or Goal())
    ]


def _figure(limit: Requirement, beam: Beam, judged: Evaluation, source: FullWaveSource) -> float | None:
    """What one of `board_limits` is on, at its worst over the beam's drives or its scan range."""
    if limit.name == REFLECTION:
        return _reflection_db(beam, source)
    if beam.scan_deg is None:
        beams = [(judged.metrics, source.drive(beam.drives[0]).driven)]
    else:
        array, steer = source.characterize().array, beam.design.excitation.steer
        weights, beams = beam.array.weights[source.board.elements], []
        for theta in scan_angles(beam.scan_deg, _SCAN_STEP):
            driven = array.drive(resteered(array, weights, steer, theta))
            beams.append(
                (measure(driven.pattern, array.positions, array.frequency, None, steer.turned(theta)), driven)
            )
    if limit.name == GAIN:
        return min(
            each.directivity_dbi + float(decibels(driven.radiated_power / driven.incident_power))
            for each, driven in beams
        )
    return min(
        (each.front_to_back_db for each, _ in beams if each.front_to_back_db is not None), default=None
    )


def _reflection_db(beam: Beam, source: FullWaveSource) -> float:
    if beam.scan_deg is None:
        return max(source.drive(weights).driven.reflection_db for weights in beam.drives)
    weights, steer = beam.array.weights[source.board.elements], beam.design.excitation.steer
    worst = worst_scattering(source.characterize().array, weights, steer, beam.scan_deg)
    return float(decibels(total_reflection(worst, weights) ** 2))


def _with_value(
    limit: Requirement, value_db: float | None, finer_db: float | None, error: PatternError | None
) -> Requirement:
    """With a finer run, the truth is taken to lie as near to that. No law gives the error of a gain."""
    found = replace(limit, value_db=value_db)
    if value_db is not None and finer_db is not None:
        apart = abs(value_db - finer_db)
        return replace(found, low_db=finer_db - apart, high_db=finer_db + apart)
    if value_db is not None and error is not None and error.law.reflection and limit.name == REFLECTION:
        size = 10 ** (value_db / 20) + error.law.reflection * np.array([-1, 1])
        low, high = decibels(size.clip(0, 1) ** 2).tolist()
        return replace(found, low_db=low, high_db=high)
    if value_db is not None and error is not None and limit.name == FRONT_TO_BACK:
        back = np.array(10 ** (-value_db / 20))
        size = error.law.at(back, error.weights, error.factor_peak)
        low, high = (-decibels(np.maximum([back + size, back - size], 0) ** 2)).tolist()
        return replace(found, low_db=low, high_db=high)
    return found

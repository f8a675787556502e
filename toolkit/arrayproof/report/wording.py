"""Numbers with their units, and the sentences that state a verdict."""

import math

from arrayproof.design.spec import finer_than
from arrayproof.patterns.judge import joint_verdict
from arrayproof.patterns.results import Direction, Requirement
from arrayproof.report.outcome import Kind, Outcome

MISSING = "–"
_NO_LEVEL_DB = -120

_PLANES = {0.0: " (H plane)", 90.0: " (E plane)"}
_WHERE: dict[Kind, str] = {
    "array_factor": "on the bare array factor",
    "ideal": "on the ideal pattern",
    "full_wave": "in the full-wave simulation",
}


def number(value: float | None, unit: str = "", digits: int = 1) -> str:
    if value is None or not math.isfinite(value):
        return MISSING
    return f"{value:z.{digits}f}{'' if unit in ('', '°') else ' '}{unit}"


def frequency(hertz: float) -> str:
    if math.isnan(hertz):
        return MISSING
    return f"{hertz / 1e9:.4g} GHz" if hertz >= 1e9 else f"{hertz / 1e6:.4g} MHz"


def length(meters: float) -> str:
    return f"{meters * 1e3:z.4g} mm"


def impedance(ohms: complex) -> str:
    return f"{ohms.real:.1f} {'-' if ohms.imag < 0 else '+'} j{abs(ohms.imag):.1f} Ω"


def direction(toward: Direction) -> str:
    if abs(toward.theta_deg) < 0.05:
        return "broadside"
    return f"θ {toward.theta_deg:.1f}°, φ {round(toward.phi_deg) % 360}°"


def plane(phi_deg: float) -> str:
    return f"φ = {phi_deg:g}°{_PLANES.get(phi_deg % 180, '')}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def subject(outcome: Outcome) -> str:
    """One line on what was examined."""
    design = outcome.design
    method = f"{design.simulation.quality} quality" if outcome.full_wave else "not simulated"
    method = "imported patterns" if outcome.imported else method
    elements, driven = counted(len(outcome.array), "element"), int((outcome.array.weights != 0).sum())
    elements = elements if driven == len(outcome.array) else f"{driven} of {elements}"
    arms = f", arms {design.layout.arms or 'summed'}" if design.layout.kind == "cross" else ""
    return f"{elements} at {frequency(design.frequency)}{arms}, {method}"


def reason(outcome: Outcome) -> str:
    """Why the verdict is what it is."""
    if outcome.second is None:
        return _own_reason(outcome)
    return f"First subarray: {_own_reason(outcome)} Second subarray: {_own_reason(outcome.second)}"


def _own_reason(outcome: Outcome) -> str:
    requirements = outcome.requirements + outcome.band_requirements
    if not requirements and outcome.design.max_reflection_db is not None:
        return "The design's only limit is on reflection, which an ideal pattern does not show."
    if not requirements:
        lack = "has no goal" if outcome.design.goal is None else "sets no limit on sidelobes or nulls"
        return f"The design {lack}, so nothing can fail."
    where, verdict = _WHERE[outcome.judged.kind], joint_verdict(requirements)
    where = "on the imported patterns" if outcome.imported else where
    deciding = [each for each in requirements if each.verdict == verdict]
    closest = min(deciding, key=_slack)
    state = {"pass": "met", "fail": "missed", "unresolved": "unresolved"}[verdict]
    if len(requirements) == 1:
        count = "The requirement is"
    elif verdict == "pass":
        count = (
            "Both requirements are" if len(requirements) == 2 else f"All {len(requirements)} requirements are"
        )
    else:
        count = f"{len(deciding)} of {len(requirements)} requirements {'is' if len(deciding) == 1 else 'are'}"
    lead = "" if len(deciding) == 1 else "The closest is " if verdict == "pass" else "The worst is "
    cure = f" {_what_settles(closest, outcome)}" if verdict == "unresolved" else ""
    return f"{count} {state} {where}. {lead}{_standing(closest)}.{cure}"


def level_range(requirement: Requirement) -> str:
    """Where the true level lies."""
    if requirement.low_db is None or requirement.high_db is None:
        return MISSING
    if requirement.low_db < _NO_LEVEL_DB:
        return f"below {requirement.high_db:.1f} dB"
    return f"{requirement.low_db:.1f} to {requirement.high_db:.1f} dB"


def _what_settles(requirement: Requirement, outcome: Outcome) -> str:
    settings, goal = outcome.design.simulation, outcome.design.goal
    assert requirement.high_db is not None
    cures = [] if settings.converge or (goal and goal.scan_deg) else ["--converge"]
    cures += [f"--quality {finer}"] if (finer := finer_than(settings.quality)) else []
    closer = f"{' or '.join(cures)} would narrow that, and a" if cures else "A"
    return (
        f"Within the simulation's error it is {level_range(requirement)}. {closer} limit of "
        f"{math.ceil(10 * requirement.high_db) / 10:g} dB would pass."
    )


def _slack(requirement: Requirement) -> float:
    return math.inf if requirement.margin_db is None else requirement.margin_db


def _standing(requirement: Requirement) -> str:
    margin = requirement.margin_db
    if margin is None:
        return f"{requirement.name}: the pattern has none"
    gap = number(abs(margin), "dB", 2) if abs(margin) >= 0.005 else "under 0.01 dB"
    side = "inside" if requirement.passed else "over"
    level = number(requirement.value_db, "dB", 2)
    return f"{requirement.name}: {level}, {gap} {side} the limit of {requirement.limit_db:g} dB"

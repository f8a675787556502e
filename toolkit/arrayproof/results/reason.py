"""The sentences that state a verdict."""

import math
from collections.abc import Sequence

from arrayproof.core.wording import MISSING, number
from arrayproof.design.goal_spec import Goal
from arrayproof.design.spec import Design, finer_than
from arrayproof.patterns.goals.judge import REFLECTION, board_limits, joint_verdict
from arrayproof.patterns.records import Requirement
from arrayproof.results.records import Evaluation, FullWave, Kind

_NO_LEVEL_DB = -120
_WHERE: dict[Kind, str] = {
    "array_factor": "on the bare array factor",
    "ideal": "on the ideal pattern",
    "coupled": "on the network model of the coupling",
    "full_wave": "in the full-wave simulation",
}


def verdict_reason(design: Design, judged: Evaluation, requirements: Sequence[Requirement]) -> str:
    """Why the joint verdict of `requirements` is what it is."""
    if not requirements and (limits := board_limits(design.whole_goal or Goal())):
        if [each.name for each in limits] == [REFLECTION]:
            return "The design's only limit is on reflection, which an ideal pattern does not show."
        return "The design's only limits are on the board, which an ideal pattern does not show."
    if not requirements:
        lack = "has no goal" if design.goal is None else "sets no limit on sidelobes or nulls"
        return f"The design {lack}, so nothing can fail."
    where, verdict = _WHERE[judged.kind], joint_verdict(requirements)
    where = "on the imported patterns" if isinstance(judged, FullWave) and judged.imported else where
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
    cure = f" {_what_settles(closest, design)}" if verdict == "unresolved" else ""
    return f"{count} {state} {where}. {lead}{_standing(closest)}.{cure}"


def level_range(requirement: Requirement) -> str:
    """Where the true level lies."""
    if requirement.low_db is None or requirement.high_db is None:
        return MISSING
    if requirement.low_db < _NO_LEVEL_DB:
        return f"below {requirement.high_db:.1f} dB"
    if requirement.high_db > -_NO_LEVEL_DB:
        return f"above {requirement.low_db:.1f} dB"
    return f"{requirement.low_db:z.1f} to {requirement.high_db:z.1f} {requirement.unit}"


def _what_settles(requirement: Requirement, design: Design) -> str:
    settings, goal = design.simulation, design.goal
    assert requirement.worst_db is not None
    passing = (math.floor if requirement.lower else math.ceil)(10 * requirement.worst_db) / 10
    cures = [] if settings.converge or (goal and goal.scan_deg) else ["--converge"]
    cures += [f"--quality {finer}"] if (finer := finer_than(settings.quality)) else []
    closer = f"{' or '.join(cures)} would narrow that, and a" if cures else "A"
    return (
        f"Within the simulation's error it is {level_range(requirement)}. {closer} limit of "
        f"{passing:g} {requirement.unit} would pass."
    )


def _slack(requirement: Requirement) -> float:
    return math.inf if requirement.margin_db is None else requirement.margin_db


def _standing(requirement: Requirement) -> str:
    margin = requirement.margin_db
    if margin is None:
        return f"{requirement.name}: the pattern has none"
    gap = number(abs(margin), "dB", 2) if abs(margin) >= 0.005 else "under 0.01 dB"
    side = "inside" if requirement.passed else "under" if requirement.lower else "over"
    level = number(requirement.value_db, requirement.unit, 2)
    return (
        f"{requirement.name}: {level}, {gap} {side} the limit of {requirement.limit_db:g} {requirement.unit}"
    )

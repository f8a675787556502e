"""Hold a pattern's metrics against a goal."""

from collections.abc import Iterable
from dataclasses import replace

from arrayproof.design.goal_spec import Goal, Null
from arrayproof.patterns.records import Metrics, Requirement, Verdict

# The requirements that only a simulated board has, in their order after the others.
GAIN, FRONT_TO_BACK, REFLECTION = OF_THE_BOARD = "Realized gain", "Front-to-back", "Total active reflection"


def pattern_limits(goal: Goal) -> list[Requirement]:
    """With no values yet: the sidelobe limit, if any, then each null, then each limit of a mask."""
    return [
        *([] if goal.sidelobe_db is None else [Requirement("Sidelobes", goal.sidelobe_db, None, None)]),
        *(Requirement(f"Null {null_label(null)}", null.depth_db, None, None) for null in goal.nulls),
        *(Requirement(each.name, each.limit_db, None, None, lower=each.lower) for each in goal.mask_limits),
    ]


def board_limits(goal: Goal) -> list[Requirement]:
    """Likewise, those of `OF_THE_BOARD` that the goal sets."""
    limits = goal.min_gain_dbi, goal.min_front_to_back_db, goal.max_reflection_db
    return [
        Requirement(name, limit, None, None, lower=name != REFLECTION, unit="dBi" if name == GAIN else "dB")
        for name, limit in zip(OF_THE_BOARD, limits, strict=True)
        if limit is not None
    ]


def judge(metrics: Metrics, goal: Goal | None) -> tuple[Requirement, ...]:
    """`pattern_limits` with their values. `metrics` is from `measure` with the same goal."""
    if goal is None:
        return ()
    found = [
        *([] if goal.sidelobe_db is None else [(metrics.sidelobe_db, metrics.sidelobe_direction)]),
        *((null.depth_db, null.direction) for null in metrics.nulls),
        *((mask.level_db, mask.direction) for mask in metrics.masks),
    ]
    return tuple(
        replace(limit, value_db=level, direction=direction)
        for limit, (level, direction) in zip(pattern_limits(goal), found, strict=True)
    )


def joint_verdict(requirements: Iterable[Requirement]) -> Verdict:
    """The worst of their verdicts; "pass" where there are none."""
    verdicts = {each.verdict for each in requirements}
    return "fail" if "fail" in verdicts else "unresolved" if "unresolved" in verdicts else "pass"


def null_label(null: Null) -> str:
    """Where a null is, for people: 'at 37°, phi 90°, 2° wide'."""
    plane = "" if null.phi is None else f", phi {null.phi:g}°"
    width = f", {null.width:g}° wide" if null.width else ""
    return f"at {null.theta:g}°{plane}{width}"

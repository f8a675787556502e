"""Hold a pattern's metrics against a goal."""

from collections.abc import Iterable

from arrayproof.design.spec import Goal, Null
from arrayproof.patterns.records import Metrics, Requirement, Verdict

REFLECTION = "Total active reflection"  # the name of the one requirement that is not on the pattern


def judge(metrics: Metrics, goal: Goal | None) -> tuple[Requirement, ...]:
    """The sidelobe limit, if any, then each null. `metrics` is from `measure` with the same goal."""
    if goal is None:
        return ()
    requirements = []
    if goal.sidelobe_db is not None:
        requirements.append(
            Requirement("Sidelobes", goal.sidelobe_db, metrics.sidelobe_db, metrics.sidelobe_direction)
        )
    for null, measured in zip(goal.nulls, metrics.nulls, strict=True):
        requirements.append(
            Requirement(f"Null {null_label(null)}", null.depth_db, measured.depth_db, measured.direction)
        )
    return tuple(requirements)


def joint_verdict(requirements: Iterable[Requirement]) -> Verdict:
    """The worst of their verdicts; "pass" where there are none."""
    verdicts = {each.verdict for each in requirements}
    return "fail" if "fail" in verdicts else "unresolved" if "unresolved" in verdicts else "pass"


def null_label(null: Null) -> str:
    """Where a null is, for people: 'at 37°, phi 90°, 2° wide'."""
    plane = "" if null.phi is None else f", phi {null.phi:g}°"
    width = f", {null.width:g}° wide" if null.width else ""
    return f"at {null.theta:g}°{plane}{width}"

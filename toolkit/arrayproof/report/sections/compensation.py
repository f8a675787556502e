"""The full-wave result before and after the weights were repaired."""

from collections.abc import Callable

from arrayproof.core.wording import number
from arrayproof.patterns.goals.judge import REFLECTION
from arrayproof.patterns.metrics.measure import taper_efficiency
from arrayproof.report.blocks import Paragraph, Section, Table
from arrayproof.report.sections.patterns import cut_gallery
from arrayproof.results.records import FullWave
from arrayproof.results.result import Result

_COSTS: dict[str, Callable[[FullWave], str]] = {
    "Realized gain": lambda each: number(each.realized_gain_dbi, "dBi", 2),
    "Half-power beamwidth": lambda each: number(each.metrics.hpbw_deg, "°"),
    REFLECTION: lambda each: number(each.reflection_db, "dB"),
}


def section(result: Result) -> Section | None:
    if result.compensation is None:
        return None
    before = result.compensation.before
    both = (before, result)
    rows = [
        (new.name, *(number(level, "dB", 2) for level in (new.limit_db, old.value_db, new.value_db)))
        for old, new in zip(before.requirements, result.requirements, strict=True)
    ]
    rows += [
        (name, "", *(show(each.full_wave) for each in both if each.full_wave))
        for name, show in _COSTS.items()
        if all(name != each.name for each in result.requirements)
    ]
    rows.append(("Taper efficiency", "", *(f"{taper_efficiency(each.array.weights):.3f}" for each in both)))
    rows.append(("Verdict", "", before.verdict, result.verdict))
    cuts = cut_gallery(result, ("before", "full_wave"), "Full-wave cuts at {plane}, each from its own peak.")
    summary = Paragraph(
        f"Before the repair: {before.reason} The rest of this page is about the weights after it."
    )
    table = Table(("Full wave", "Limit", "Before", "After"), rows)
    return Section("Before and after", [summary, table, cuts])

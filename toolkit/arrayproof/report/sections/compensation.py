"""The full-wave result before and after a repair."""

from arrayproof.core.wording import number
from arrayproof.patterns.metrics.measure import taper_efficiency
from arrayproof.report.blocks import Paragraph, Section, Table
from arrayproof.report.sections.patterns import cut_gallery
from arrayproof.report.tables import repair_table
from arrayproof.results.result import Result


def section(result: Result) -> Section | None:
    if result.compensation is None:
        return None
    before = result.compensation.before
    both = (before, result)
    rows = [
        (new.name, *(number(level, new.unit, 2) for level in (new.limit_db, old.value_db, new.value_db)))
        for old, new in zip(before.requirements, result.requirements, strict=True)
    ]
    limited = {each.name for each in result.requirements}
    rows += [(name, "", *cells) for name, *cells in repair_table(result).rows if name not in limited]
    rows.append(("Taper efficiency", "", *(f"{taper_efficiency(each.array.weights):.3f}" for each in both)))
    rows.append(("Verdict", "", before.verdict, result.verdict))
    shown = (*["wanted"] * bool(result.compensation.difference_db), "before", "full_wave")
    cuts = cut_gallery(result, shown, "Full-wave cuts at {plane}, each from its own peak.")
    summary = Paragraph(
        f"Before the repair: {before.reason} The rest of this page is about the array after it."
    )
    table = Table(("Full wave", "Limit", "Before", "After"), rows)
    return Section("Before and after", [summary, table, cuts])

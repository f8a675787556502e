"""The second subarray of a shared aperture, in brief. It has a page of its own."""

from arrayproof.report import wording
from arrayproof.report.blocks import Paragraph, Section
from arrayproof.report.outcome import Outcome
from arrayproof.report.sections.patterns import cut_gallery
from arrayproof.report.tables import requirements_table


def section(outcome: Outcome) -> Section | None:
    second = outcome.second
    if second is None:
        return None
    summary = Paragraph(
        f"{wording.subject(second)}. {wording.reason(second)} The rest of this page is about the first "
        "subarray; second-report.html is about this one."
    )
    tables = [requirements_table(second)] if second.requirements else []
    return Section("Second subarray", [summary, *tables, cut_gallery(second)])

"""The second subarray of a shared aperture, in brief. It has a page of its own."""

from arrayproof.report.blocks import Paragraph, Section
from arrayproof.report.sections.patterns import cut_gallery
from arrayproof.report.tables import requirements_table
from arrayproof.results.result import Result


def section(result: Result) -> Section | None:
    second = result.second
    if second is None:
        return None
    summary = Paragraph(
        f"{second.subject}. {second.reason} The rest of this page is about the first "
        "subarray; second-report.html is about this one."
    )
    tables = [requirements_table(second)] if second.requirements else []
    return Section("Second subarray", [summary, *tables, cut_gallery(second)])

"""Each limit of the goal, with its verdict."""

from arrayproof.report.blocks import Section
from arrayproof.report.tables import requirements_table
from arrayproof.results.result import Result


def section(result: Result) -> Section | None:
    return Section("Requirements", [requirements_table(result)]) if result.requirements else None

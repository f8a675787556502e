"""Each limit of the goal, with its verdict."""

from arrayproof.report.blocks import Section
from arrayproof.report.outcome import Outcome
from arrayproof.report.tables import requirements_table


def section(outcome: Outcome) -> Section | None:
    return Section("Requirements", [requirements_table(outcome)]) if outcome.requirements else None

"""The patterns' figures, overall and in each cut."""

from arrayproof.report.blocks import Section, Table
from arrayproof.report.outcome import Outcome
from arrayproof.report.tables import metrics_table
from arrayproof.report.wording import number


def section(outcome: Outcome) -> Section:
    rows = [
        (
            f"φ = {cut.phi_deg:g}°, {each.label.lower()}",
            number(cut.sidelobe_db, "dB", 2),
            number(cut.hpbw_deg, "°"),
            number(cut.fnbw_deg, "°"),
        )
        for plane in zip(*(each.metrics.cuts for each in outcome.evaluations), strict=True)
        for each, cut in zip(outcome.evaluations, plane, strict=True)
    ]
    by_cut = Table(("Cut", "Peak sidelobe", "Half-power width", "First-null width"), rows, "In each cut")
    return Section("Metrics", [metrics_table(outcome), by_cut])

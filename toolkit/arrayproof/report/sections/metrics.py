"""The patterns' figures, overall and in each cut."""

from arrayproof.core.wording import number
from arrayproof.report.blocks import Section, Table
from arrayproof.report.tables import metrics_table
from arrayproof.results.result import Result


def section(result: Result) -> Section:
    rows = [
        (
            f"φ = {cut.phi_deg:g}°, {each.label.lower()}",
            number(cut.sidelobe_db, "dB", 2),
            number(cut.hpbw_deg, "°"),
            number(cut.fnbw_deg, "°"),
        )
        for plane in zip(*(each.metrics.cuts for each in result.evaluations), strict=True)
        for each, cut in zip(result.evaluations, plane, strict=True)
    ]
    by_cut = Table(("Cut", "Peak sidelobe", "Half-power width", "First-null width"), rows, "In each cut")
    return Section("Metrics", [metrics_table(result), by_cut])

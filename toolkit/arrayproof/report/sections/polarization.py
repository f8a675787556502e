"""How much of the full-wave field is cross-polar."""

from functools import partial

from arrayproof.core import wording
from arrayproof.report.blocks import Gallery, Paragraph, Section
from arrayproof.report.pictures import picture
from arrayproof.results.result import Result

_FLOOR_DB = -60


def section(result: Result) -> Section | None:
    if (cross := result.cross_polarization) is None:
        return None
    pictures = [
        picture(
            partial(result.plot.cut, phi, polarization="both", floor_db=_FLOOR_DB),
            f"Cut at {wording.plane(phi)}.",
        )
        for phi in (0.0, 90.0)
    ]
    at_peak = (
        f"under {_FLOOR_DB} dB" if cross.at_peak_db < _FLOOR_DB else wording.number(cross.at_peak_db, "dB")
    )
    summary = Paragraph(
        f"The highest cross-polar level of the front hemisphere is {wording.number(cross.highest_db, 'dB')} "
        f"({cross.direction.label}). At the beam's peak it is {at_peak}. Levels are from the "
        "peak of the total field, by Ludwig's third definition with the co-polar field along y."
    )
    return Section("Cross-polarization", [summary, Gallery(pictures)])

"""How much of the full-wave field is cross-polar."""

from arrayproof.core import wording
from arrayproof.patterns.metrics.cuts import cut_levels
from arrayproof.patterns.metrics.polarization import Ludwig3
from arrayproof.report.blocks import Gallery, Paragraph, Picture, Section
from arrayproof.report.figures.colors import BLUE, ORANGE, Pen
from arrayproof.report.figures.curves import curves_figure
from arrayproof.report.figures.plot import Axis
from arrayproof.results.result import Result

_PARTS = (("Co-polar", False, Pen(BLUE, 2)), ("Cross-polar", True, Pen(ORANGE, 2)))
_FLOOR_DB = -60


def section(result: Result) -> Section | None:
    found, full_wave = result.cross_polarization, result.full_wave
    if found is None or full_wave is None:
        return None
    theta, peak = result.cuts.theta_deg, full_wave.metrics.peak_field
    x, y = Axis("θ (°)", -90, 90, 30), Axis("Level (dB)", _FLOOR_DB, 2, 10)
    pictures = []
    for phi in (0.0, 90.0):
        curves = {
            name: (cut_levels(Ludwig3(full_wave.pattern, cross), peak, phi, theta), pen)
            for name, cross, pen in _PARTS
        }
        unseen = " The cross-polar field is under the plot." * int(curves["Cross-polar"][0].max() < _FLOOR_DB)
        pictures.append(Picture(curves_figure(theta, x, y, curves), f"Cut at {wording.plane(phi)}.{unseen}"))
    at_peak = (
        f"under {_FLOOR_DB} dB" if found.at_peak_db < _FLOOR_DB else wording.number(found.at_peak_db, "dB")
    )
    summary = Paragraph(
        f"The highest cross-polar level of the front hemisphere is {wording.number(found.highest_db, 'dB')} "
        f"({found.direction.label}). At the beam's peak it is {at_peak}. Levels are from the "
        "peak of the total field, by Ludwig's third definition with the co-polar field along y."
    )
    return Section("Cross-polarization", [summary, Gallery(pictures)])

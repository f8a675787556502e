"""Match and gain as the beam is steered."""

from functools import partial

import numpy as np

from arrayproof.core import wording
from arrayproof.patterns.network.coupling import Sweep, scan_planes
from arrayproof.plots.curves import MOST_CURVES
from arrayproof.plots.scan import plot_scan_gain, plot_scan_impedance, plot_scan_loss, plot_scan_reflection
from arrayproof.report.blocks import Gallery, Paragraph, Picture, Section, Table
from arrayproof.report.pictures import picture
from arrayproof.results.result import Result

_THETA = np.linspace(-75, 75, 151)
_TABULATED = np.flatnonzero(np.isin(_THETA, (-60, -45, -30, 0, 30, 45, 60)))


def section(result: Result) -> Section | None:
    array, steer = result.reported_coupling, result.design.excitation.steer
    if array is None or result.design.layout.arms == "multiplied" or len(array.positions) == 1:
        return None
    weights = result.array.weights[result.board.elements]
    sweeps = [Sweep.of(array, weights, steer.uv, _THETA, phi) for phi in scan_planes(array.positions)]
    many = np.isfinite(sweeps[0].active_reflection[0]).sum() > MOST_CURVES
    summary = Paragraph(
        f"An ideal phase ramp moves the beam of these weights from the design's steering direction, at "
        f"{wording.frequency(array.frequency)}. Gain is toward the scan direction, and scan loss is from "
        f"the beam at broadside.{' A shaded band covers all driven ports.' if many else ''}"
    )
    if not array.has_match:
        return Section("Scanning", [summary, Gallery(_gain_pictures(sweeps))])
    pictures = [*_gain_pictures(sweeps), *(each for sweep in sweeps for each in _match_pictures(sweep))]
    return Section("Scanning", [summary, Gallery(pictures), _table(sweeps)])


def _gain_pictures(sweeps: list[Sweep]) -> list[Picture]:
    return [
        picture(partial(plot_scan_gain, sweeps), "Realized gain, with mismatch and loss."),
        picture(partial(plot_scan_loss, sweeps), "Scan loss, beside a large ideal aperture's."),
    ]


def _match_pictures(sweep: Sweep) -> list[Picture]:
    plane = wording.plane(sweep.phi_deg)
    return [
        picture(partial(plot_scan_reflection, sweep), f"Active reflection, scanning in {plane}."),
        picture(partial(plot_scan_impedance, sweep), f"Each port's active impedance, scanning in {plane}."),
    ]


def _table(sweeps: list[Sweep]) -> Table:
    rows = [
        (
            f"θ {_THETA[at]:g}°, φ {sweep.phi_deg:g}°",
            wording.number(sweep.gain_dbi[at], "dBi", 2),
            wording.number(sweep.scan_loss_db[at], "dB", 2),
            wording.number(sweep.reflection_db[at], "dB"),
            wording.number(np.nanmax(sweep.port_reflection_db[at]), "dB"),
        )
        for sweep in sweeps
        for at in _TABULATED
    ]
    return Table(("Beam", "Realized gain", "Scan loss", "Total reflection", "Worst port"), rows, "In figures")

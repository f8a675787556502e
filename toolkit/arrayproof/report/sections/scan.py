"""Match and gain as the beam is steered."""

import numpy as np

from arrayproof.core import wording
from arrayproof.patterns.network.coupling import Sweep, scan_planes
from arrayproof.patterns.sky import decibels
from arrayproof.report.blocks import Gallery, Paragraph, Picture, Section, Table
from arrayproof.report.figures.colors import BLUE, GRAY, INK, ORANGE, Pen
from arrayproof.report.figures.curves import MOST_CURVES, axis_around, curves_figure, impedance_figure
from arrayproof.report.figures.plot import Axis
from arrayproof.results.result import Result

_THETA = np.linspace(-75, 75, 151)
_SCAN = Axis("Scan angle θ (°)", -75, 75, 15)
_TABULATED = np.flatnonzero(np.isin(_THETA, (-60, -45, -30, 0, 30, 45, 60)))


def section(result: Result) -> Section | None:
    array, steer = result.reported_coupling, result.design.excitation.steer
    if array is None or result.design.layout.arms == "multiplied" or len(array.positions) == 1:
        return None
    weights, aim = result.array.weights[result.board.elements], steer.uv
    sweeps = [Sweep.of(array, weights, aim, _THETA, phi) for phi in scan_planes(array.positions)]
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
    pens = list(zip(sweeps, (Pen(BLUE, 2), Pen(ORANGE, 2)), strict=False))
    gains = {wording.plane(sweep.phi_deg): (sweep.gain_dbi, pen) for sweep, pen in pens}
    losses = {f"φ = {sweep.phi_deg:g}°": (sweep.scan_loss_db, pen) for sweep, pen in pens}
    losses["Projected area, cos θ"] = (-decibels(np.cos(np.radians(_THETA))), Pen(INK, 1, "2 3"))
    gain = np.array([values for values, _ in gains.values()])
    gain_axis = axis_around("Realized gain (dBi)", gain, 2, np.floor(gain.max()) - 30, np.inf)
    loss_axis = axis_around("Scan loss (dB)", np.array([values for values, _ in losses.values()]), 1, -30, 30)
    return [
        Picture(curves_figure(_THETA, _SCAN, gain_axis, gains), "Realized gain, with mismatch and loss."),
        Picture(
            curves_figure(_THETA, _SCAN, loss_axis, losses), "Scan loss, beside a large ideal aperture's."
        ),
    ]


def _match_pictures(sweep: Sweep) -> list[Picture]:
    ports, total = decibels(np.abs(sweep.active_reflection) ** 2), decibels(sweep.total_reflection**2)
    y = axis_around("Active reflection (dB)", np.append(ports, total), 5, -40, 10)
    curves = {"Each port": (ports, Pen(GRAY, 0.8)), "Total": (total, Pen(BLUE, 2.4))}
    plane = wording.plane(sweep.phi_deg)
    return [
        Picture(curves_figure(_THETA, _SCAN, y, curves), f"Active reflection, scanning in {plane}."),
        Picture(
            impedance_figure(_THETA, _SCAN, sweep.active_reflection),
            f"Each port's active impedance, scanning in {plane}.",
        ),
    ]


def _table(sweeps: list[Sweep]) -> Table:
    rows = [
        (
            f"θ {_THETA[at]:g}°, φ {sweep.phi_deg:g}°",
            wording.number(sweep.gain_dbi[at], "dBi", 2),
            wording.number(sweep.scan_loss_db[at], "dB", 2),
            wording.number(float(decibels(sweep.total_reflection[at] ** 2)), "dB"),
            wording.number(float(decibels(np.nanmax(np.abs(sweep.active_reflection[at])) ** 2)), "dB"),
        )
        for sweep in sweeps
        for at in _TABULATED
    ]
    return Table(("Beam", "Realized gain", "Scan loss", "Total reflection", "Worst port"), rows, "In figures")

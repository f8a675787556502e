"""Realized gain, efficiency, and each port's active reflection."""

import numpy as np

from arrayproof.core import wording
from arrayproof.patterns.network.ports import impedance
from arrayproof.report.blocks import Gallery, Picture, Section, Table
from arrayproof.report.figures.board import board_figure, is_wide
from arrayproof.report.figures.colors import HEAT_RAMP, Scale
from arrayproof.report.figures.curves import impedance_figure
from arrayproof.report.figures.match import reflection_figure
from arrayproof.report.figures.plot import Axis
from arrayproof.report.tables import gain_table
from arrayproof.results.records import FullWave
from arrayproof.results.result import Result


def section(result: Result) -> Section | None:
    full_wave = result.full_wave
    if full_wave is None:
        return None
    if not full_wave.driven.has_match:
        return Section("Gain and match", [gain_table(full_wave)])
    board, at = full_wave.board, wording.frequency(full_wave.driven.frequency)
    levels = full_wave.port_reflection_db
    ports = board_figure(board, levels, Scale("Reflection (dB)", HEAT_RAMP, -20, 0, (-20, -10, 0)))
    undriven = " White patches are not driven." if np.isnan(levels).any() else ""
    pictures = [Picture(ports, f"Each port's active reflection at {at}.{undriven}", is_wide(board))]
    swept = len(full_wave.driven.band) > 1
    if swept:
        pictures.insert(
            0, Picture(reflection_figure(full_wave.driven), "Active reflection, with all ports driven.")
        )
    if swept and result.reported_coupling:
        band = full_wave.driven.band / 1e9
        figure = impedance_figure(
            band, Axis("Frequency (GHz)", band[0], band[-1]), full_wave.driven.active_reflection
        )
        pictures.insert(1, Picture(figure, "Each port's active impedance, with all ports driven."))
    return Section("Gain and match", [gain_table(full_wave), Gallery(pictures), _port_table(full_wave)])


def _port_table(full_wave: FullWave) -> Table:
    reflections = full_wave.driven.active_reflection[full_wave.driven.design_index]
    ports = zip(full_wave.board.elements, full_wave.port_reflection_db, reflections, strict=True)
    rows = [(str(row + 1), wording.number(level, "dB"), _impedance(gamma)) for row, level, gamma in ports]
    return Table(("Element", "Active reflection", "Active impedance"), rows, "At each port")


def _impedance(reflection: complex) -> str:
    if np.isnan(reflection):
        return "not driven"
    return wording.impedance(complex(impedance(np.array(reflection))))

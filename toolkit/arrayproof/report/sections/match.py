"""Realized gain, efficiency, and each port's active reflection."""

from functools import partial

import numpy as np

from arrayproof.core import wording
from arrayproof.patterns.network.ports import impedance
from arrayproof.report.blocks import Gallery, Section, Table
from arrayproof.report.pictures import SMITH, board_picture, picture
from arrayproof.report.tables import gain_table
from arrayproof.results.records import FullWave
from arrayproof.results.result import Result


def section(result: Result) -> Section | None:
    full_wave = result.full_wave
    if full_wave is None:
        return None
    if not full_wave.driven.has_match:
        return Section("Gain and match", [gain_table(full_wave)])
    plot, pictures = result.plot, []
    if full_wave.board.has_network:
        pictures = [
            picture(plot.match, "Reflection at the connector."),
            picture(plot.smith, "The same on a Smith chart.", SMITH),
        ]
        return Section("Gain and match", [gain_table(full_wave), Gallery(pictures)])
    if len(full_wave.driven.band) > 1:
        pictures.append(picture(plot.match, "Active reflection, with all ports driven."))
        if result.reported_coupling:
            pictures += [
                picture(
                    partial(plot.match, show="impedance"),
                    "Each port's active impedance, with all ports driven.",
                ),
                picture(
                    plot.smith, "The same on a Smith chart, with the ports' mean by incident power.", SMITH
                ),
            ]
    undriven = " White patches are not driven." if np.isnan(full_wave.port_reflection_db).any() else ""
    caption = f"Each port's active reflection at {wording.frequency(full_wave.driven.frequency)}.{undriven}"
    pictures.append(board_picture(partial(plot.board, show="reflection"), full_wave.board, caption))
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

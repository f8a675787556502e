"""The coupling between ports, and what it does to each element's pattern."""

import numpy as np

from arrayproof.core import wording
from arrayproof.patterns.network.coupling import Pairs, center_and_edge, embedded_gain_dbi
from arrayproof.report.blocks import Gallery, Picture, Section, Table
from arrayproof.report.figures.colors import BLUE, GRAY, ORANGE, Pen
from arrayproof.report.figures.coupling import PLANE_NAMES, distance_figure, matrix_figure
from arrayproof.report.figures.curves import axis_around, curves_figure
from arrayproof.report.figures.plot import Axis
from arrayproof.results.result import Result


def section(result: Result) -> Section | None:
    array = result.reported_coupling
    if array is None or len(array.positions) == 1 or not array.has_match:
        return None
    pairs, numbers = Pairs.of(array), result.board.elements + 1
    rows = [
        (
            PLANE_NAMES[plane],
            wording.number(pairs.level_db[pair], "dB"),
            " and ".join(map(str, numbers[pairs.ports[pair]])),
            wording.number(pairs.distance[pair], "λ", 2),
        )
        for plane, pair in pairs.strongest().items()
    ]
    gaps = "" if numbers[-1] == len(numbers) else " Ports skip the elements that were removed."
    pictures = [
        Picture(
            matrix_figure(array.design_scattering),
            f"The S-matrix at {wording.frequency(array.frequency)}. Its diagonal is each port's own "
            f"reflection.{gaps}",
        ),
        Picture(distance_figure(pairs), "Every pair of ports. E-plane pairs lie along y, H-plane along x."),
    ]
    table = Table(("Strongest pair", "Coupling", "Elements", "Distance"), rows)
    return Section("Coupling", [table, Gallery(pictures)])


def embedded_section(result: Result) -> Section | None:
    array = result.reported_coupling
    if array is None:
        return None
    theta, numbers = np.linspace(-90, 90, 181), result.board.elements + 1
    gains = {phi: embedded_gain_dbi(array, theta, phi) for phi in (0.0, 90.0)}
    both = np.array(list(gains.values()))
    y = axis_around("Realized gain (dBi)", both, 5, 5 * np.ceil(both.max() / 5) - 30, np.inf)
    center, edge = center_and_edge(array.positions)
    # Of two elements, or four in a square, none is nearer to the middle than another.
    reach = np.linalg.norm(array.positions - array.positions.mean(axis=0), axis=1)
    inner, outer = ("Center", "Edge") if reach[center] < 0.99 * reach[edge] else ("Element", "Element")
    pictures = []
    for phi, gain in gains.items():
        curves = {"All ports": (gain, Pen(GRAY, 0.6))} if len(numbers) > 2 else {}
        curves[f"{outer} (no. {numbers[edge]})"] = (gain[:, edge], Pen(ORANGE, 2))
        curves[f"{inner} (no. {numbers[center]})"] = (gain[:, center], Pen(BLUE, 2))
        caption = f"{wording.plane(phi)}: one port driven, and any others on 50 Ω."
        pictures.append(Picture(curves_figure(theta, Axis("θ (°)", -90, 90, 30), y, curves), caption))
    return Section("Embedded patterns", [Gallery(pictures)])

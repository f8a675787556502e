"""The coupling between ports, and what it does to each element's pattern."""

from dataclasses import replace
from functools import partial

from arrayproof.core import wording
from arrayproof.patterns.network.coupling import Pairs
from arrayproof.plots.coupling import PLANE_NAMES, plot_coupling_distance, plot_embedded
from arrayproof.report.blocks import Gallery, Section, Table
from arrayproof.report.pictures import CURVES, SQUARE, picture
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
        picture(
            result.plot.coupling,
            f"The S-matrix at {wording.frequency(array.frequency)}. Its diagonal is each port's own "
            f"reflection.{gaps}",
            SQUARE,
        ),
        picture(
            partial(plot_coupling_distance, pairs),
            "Every pair of ports. E-plane pairs lie along y, H-plane along x.",
            replace(CURVES, height=SQUARE.height),
        ),
    ]
    table = Table(("Strongest pair", "Coupling", "Elements", "Distance"), rows)
    return Section("Coupling", [table, Gallery(pictures)])


def embedded_section(result: Result) -> Section | None:
    """Each port's own pattern, in the two principal planes."""
    array = result.reported_coupling
    if array is None:
        return None
    pictures = [
        picture(
            partial(plot_embedded, array, result.board.elements, phi),
            f"{wording.plane(phi)}: one port driven, and any others on 50 Ω.",
        )
        for phi in (0.0, 90.0)
    ]
    return Section("Embedded patterns", [Gallery(pictures)])

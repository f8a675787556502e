"""The two sections, each an eighth of a wave long, that match a feed network at its connector.

Their reflections are a quarter of a turn apart, so their widths alone cancel any small mismatch.
"""

from typing import Any

import numpy as np

from arrayproof.core.numeric import PORT_IMPEDANCE, Floats
from arrayproof.geometry.feeds.tracks import launch_length
from arrayproof.geometry.lines import Lines

UNMATCHED = PORT_IMPEDANCE, PORT_IMPEDANCE
_OHMS = 25.0, 90.0  # wider lines radiate, and narrower ones cost a fine mesh


def sections(lines: Lines, impedances: tuple[float, float], min_width: float) -> list[tuple[float, float]]:
    """The width and the length of each line, in meters, from the connector inward."""
    eighth = lines.wavelength(lines.usual_width) / 8
    matching = [(max(lines.width(each), min_width), eighth) for each in impedances]
    return [(lines.usual_width, launch_length(lines.substrate)), *matching]


def _circuit(lines: Lines, impedances: tuple[float, float], min_width: float) -> Any:
    from skrf.network import cascade_list

    return cascade_list(
        [lines.medium(width).line(length, "m") for width, length in sections(lines, impedances, min_width)]
    )


def rematched(
    lines: Lines, impedances: tuple[float, float], reflection: complex, min_width: float
) -> tuple[float, float]:
    """The impedances that cancel the `reflection` that the connector showed with `impedances`. Ohms."""
    (s11, s12), (s21, s22) = _circuit(lines, impedances, min_width).s[0]
    load = (reflection - s11) / (s12 * s21 + s22 * (reflection - s11))

    def left(logarithms: Floats) -> Floats:
        (s11, s12), (s21, s22) = _circuit(lines, tuple(np.exp(logarithms)), min_width).s[0]
        total = s11 + s12 * s21 * load / (1 - s22 * load)
        return np.array([total.real, total.imag])

    from scipy.optimize import least_squares

    # Widths come in microns, so the differences must be coarse.
    found = least_squares(
        left, np.log(np.clip(impedances, *_OHMS)), bounds=np.log(_OHMS), diff_step=3e-3, max_nfev=20
    ).x
    first, second = np.round(np.exp(found), 2).tolist()
    return first, second

"""The designs of the convergence study, and how two of their runs are compared."""

from dataclasses import dataclass

import numpy as np

import arrayproof
from arrayproof.design.load import changed, design_from_dict
from arrayproof.design.spec import Simulation
from arrayproof.geometry.board import Board
from arrayproof.openems.error_laws import lowest_beam_deg
from arrayproof.openems.simulate import drive_array

THETA, PHI = np.radians(np.arange(0, 181, 1.0))[:, None], np.radians(np.arange(0, 360, 2.0))


def grid(count, spacing="0.5 lambda", frequency="2.4 GHz", use="thesis-patch", **excitation):
    layout = {"kind": "grid", "count": count, "spacing": spacing}
    return design_from_dict(
        {"frequency": frequency, "layout": layout, "element": {"use": use}, "excitation": excitation}
    )


def on_substrate(permittivity, thickness, frequency="2.4 GHz", count=(1, 1), **excitation):
    board = {
        "permittivity": permittivity,
        "thickness": thickness,
        "loss_tangent": 0.002,
        "margin": "0.1 lambda",
    }
    layout = {"kind": "grid", "count": list(count), "spacing": "0.65 lambda"}
    return design_from_dict(
        {"frequency": frequency, "layout": layout, "board": board, "excitation": excitation}
    )


def with_margin(margin, design):
    return changed(design, board={"margin": margin})


STUDIED = {
    "one patch": grid([1, 1]),
    "2x2": grid([2, 2]),
    "line of 8, steered 25°": grid(
        [8, 1], steer={"theta": 25}, taper={"kind": "chebyshev", "sidelobe_db": -25}
    ),
    "irregular 12": "irregular-12",
    "5x5": grid([5, 5]),
}
# These set what `widened` adds to the laws.
EXTREMES = {
    "2x3 on 5 mm of permittivity 2.2": on_substrate(2.2, "5 mm", count=(2, 3), steer={"theta": 20}),
    "2x3 on 9 mm of permittivity 3.4": on_substrate(3.4, "9 mm", count=(2, 3), steer={"theta": 20}),
    "2x3 with a margin of 1.6 mm": with_margin("1.6 mm", grid([2, 3], steer={"theta": 20, "phi": 90})),
    "line of 6 at 0.45 λ, steered 55°": grid([6, 1], "0.45 lambda", steer={"theta": 55}),
    "line of 4 along y at 1.2 λ": grid([1, 4], "1.2 lambda", steer={"theta": 10, "phi": 90}),
}
# Not used to set the error laws.
HELD_OUT = {
    "3x3 at 0.55 λ, steered 30° obliquely": grid([3, 3], "0.55 lambda", steer={"theta": 30, "phi": 45}),
    "line of 6 along y, steered −20°": grid([1, 6], steer={"theta": -20, "phi": 90}, taper="hamming"),
    "4x2 on RO4003C at 5.8 GHz": grid([4, 2], frequency="5.8 GHz", use="ro4003c", steer={"theta": 15}),
    "line of 10 at 0.4 λ, with a null": "coupled-null",
    "9x9 with nulls": "thesis-amplitude-full",
    "3x3 on 1.6 mm FR4 at 5.8 GHz": grid(
        [3, 3], frequency="5.8 GHz", use="fr4", steer={"theta": 25, "phi": 60}
    ),
    "line of 5 along y on 5 mm of permittivity 3": on_substrate(
        3.0, "5 mm", count=(1, 5), steer={"theta": -10, "phi": 90}
    ),
    "3x2 on 8 mm of permittivity 2.5": on_substrate(
        2.5, "8 mm", count=(3, 2), steer={"theta": 12, "phi": 30}
    ),
    "3x2 with a margin of 2.5 mm": with_margin("2.5 mm", grid([3, 2], steer={"theta": -15, "phi": 70})),
    "3x3 at 0.45 λ, steered 50° obliquely": grid([3, 3], "0.45 lambda", steer={"theta": 50, "phi": 120}),
    "2x2 at 1.1 λ": grid([2, 2], "1.1 lambda"),
    "3x3 at 0.28 λ": grid([3, 3], "0.28 lambda", steer={"theta": 20, "phi": 45}),
    "line of 4 on 5 mm of foam": on_substrate(1.1, "5 mm", count=(4, 1), steer={"theta": 15}),
}
SUBSTRATES = [
    (2.2, "0.508 mm", "2.4 GHz"),
    (10.2, "1.27 mm", "10 GHz"),
    (2.2, "6 mm", "2.4 GHz"),
    (4.3, "1.6 mm", "10 GHz"),
    (2.2, "10 mm", "2.4 GHz"),
    (1.05, "3 mm", "2.4 GHz"),
    (1.05, "10 mm", "2.4 GHz"),
]


@dataclass(frozen=True, eq=False)
class Problem:
    board: Board
    weights: np.ndarray
    frequency: float
    lowest_beam_deg: float
    factor_peak: float  # max |AF|

    @classmethod
    def of(cls, design):
        result = arrayproof.synthesize(design)
        factor, weights = result.array_factor.metrics, result.array.weights[result.board.elements]
        beam = lowest_beam_deg(factor, result.design.goal)
        return cls(result.board, weights, result.design.frequency, beam, factor.peak_field)

    def run(self, resolution):
        """Cached. Held to the loosest checks, since some resolutions are poor on purpose."""
        settings = Simulation(quality="draft")
        return drive_array(self.board, self.weights, self.frequency, settings, resolution=resolution)


def levels(pattern, theta=THETA, phi=PHI):
    """The total field, over its peak."""
    field = np.linalg.norm(pattern.field(theta, phi), axis=-1)
    return field / field.max()


def error_db(pattern, reference):
    """The largest difference of two normalized patterns, over the whole sphere."""
    return 20 * np.log10(np.abs(levels(pattern) - levels(reference)).max())

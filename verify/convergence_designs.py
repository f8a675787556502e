"""The designs of the convergence study, and how two of their runs are compared."""

from dataclasses import dataclass

import numpy as np

import arrayproof
from arrayproof.design.load import design_from_dict
from arrayproof.design.spec import Simulation
from arrayproof.geometry.board import Board
from arrayproof.openems.simulate import DrivenRun
from arrayproof.workflows.steps.error_range import beam_field

THETA, PHI = np.radians(np.arange(0, 181, 1.0))[:, None], np.radians(np.arange(0, 360, 2.0))


def grid(count, spacing="0.5 lambda", frequency="2.4 GHz", use="thesis-patch", **excitation):
    layout = {"kind": "grid", "count": count, "spacing": spacing}
    return design_from_dict(
        {"frequency": frequency, "layout": layout, "element": {"use": use}, "excitation": excitation}
    )


def on_substrate(permittivity, thickness, frequency="2.4 GHz"):
    """One patch."""
    board = {
        "permittivity": permittivity,
        "thickness": thickness,
        "loss_tangent": 0.002,
        "margin": "0.1 lambda",
    }
    return design_from_dict(
        {"frequency": frequency, "layout": {"kind": "linear", "count": 1}, "board": board}
    )


STUDIED = {
    "one patch": grid([1, 1]),
    "2x2": grid([2, 2]),
    "line of 8, steered 25°": grid(
        [8, 1], steer={"theta": 25}, taper={"kind": "chebyshev", "sidelobe_db": -25}
    ),
    "irregular 12": "irregular-12",
    "5x5": grid([5, 5]),
}
LARGE = grid([9, 9])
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
    factor_peak: float

    @classmethod
    def of(cls, design):
        result = arrayproof.synthesize(design)
        weights, frequency = result.array.weights, result.design.frequency
        return cls(result.board, weights[result.board.elements], frequency, beam_field(result, weights))

    def run(self, resolution, jobs=1):
        """Cached. Held to the loosest checks, since some resolutions are poor on purpose."""
        settings = Simulation(quality="draft")
        return DrivenRun(self.board, self.weights, self.frequency, settings, resolution=resolution).complete(
            jobs=jobs
        )


def levels(pattern, theta=THETA, phi=PHI):
    """The total field, over its peak."""
    field = np.linalg.norm(pattern.field(theta, phi), axis=-1)
    return field / field.max()


def error_db(pattern, reference):
    """The largest difference of two normalized patterns, over the whole sphere."""
    return 20 * np.log10(np.abs(levels(pattern) - levels(reference)).max())

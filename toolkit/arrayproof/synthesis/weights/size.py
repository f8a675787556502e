"""What a search for weights needs of memory, known before it allocates. `verify/limits.py` measures it."""

import numpy as np

from arrayproof.core.memory import require_memory
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.weights.parameters import is_linear
from arrayproof.synthesis.weights.regions import Regions
from arrayproof.synthesis.weights.symmetry import Symmetry

_CURE = (
    'Use fewer elements, goal.region = "cuts", fewer cuts or nulls, a narrower goal.scan_deg, '
    "or a taper in [excitation] in place of [synthesis]."
)


def check_program(directions: float, unknowns: float, regions: int) -> None:
    """A cone program holds several dense copies of its rows, and of a square of its variables."""
    variables = unknowns + 2 * regions
    size = 150 * directions * variables + 100 * variables**2
    require_memory(size, f"{unknowns:,.0f} unknowns in {directions:,.0f} directions", _CURE)


def check_responses(directions: float, elements: int, copies: int) -> None:
    """Complex matrices with a value for each element in each direction."""
    size = 16 * directions * (copies * elements + 40)
    require_memory(size, f"{elements:,} elements in {directions:,.0f} directions", _CURE)


def check_size(controls: Controls, regions: Regions, symmetries: list[Symmetry]) -> None:
    """Refuse at once, on a low estimate, what the steps of the search would refuse later."""
    aperture, elements = regions.aperture, len(controls.base)
    if regions.cuts is not None:
        directions = 2 * len(regions.cuts) * np.pi / aperture.lobe
    elif aperture.axis is None:
        directions = (0.1 if is_linear(controls) else 5) / aperture.lobes.prod()
    else:
        directions = 2 / aperture.lobe
    if regions.scan is not None:
        directions += len(regions.nulls) * len(regions.scan.shifts(aperture.lobe))
    if not is_linear(controls):
        check_responses(directions, elements, 3)
        return
    alike = 1 + sum(not symmetry.conjugate for symmetry in symmetries)
    alike = 8 if alike > 4 else alike
    check_program(directions / alike, min(len(controls.low), elements / alike), len(regions.nulls))

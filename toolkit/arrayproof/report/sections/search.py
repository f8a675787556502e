"""How the synthesis converged, and what its array costs."""

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.report.blocks import Gallery, Picture, Section, Table
from arrayproof.report.figures.convergence import convergence_figure
from arrayproof.results.result import Result

_FIGURES = {
    "complexity": "Complexity (share of elements that may vary)",
    "dilution": "Dilution (elements in use, against a filled array)",
}
_CAPTION = "The search's best so far, on sampled directions. A null that is too shallow adds a penalty."


def convergence_picture(history: Floats) -> Picture:
    return Picture(convergence_figure(history), _CAPTION)


def section(result: Result) -> Section | None:
    found = result.synthesized
    if found is None:
        return None
    weights = result.array.weights
    rows = [("Method", found.method), ("Elements in use", f"{np.count_nonzero(weights)} of {len(weights)}")]
    rows += [
        (label, f"{100 * found.figures[key]:.1f} %")
        for key, label in _FIGURES.items()
        if key in found.figures
    ]
    blocks: list[Table | Gallery] = [Table(("Figure", "Value"), rows)]
    if found.history is not None:
        blocks.append(Gallery([convergence_picture(found.history)]))
    return Section("Synthesis", blocks)

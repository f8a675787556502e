"""How the synthesis converged, and what its array costs."""

from functools import partial

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.plots.search import plot_convergence
from arrayproof.report.blocks import Gallery, Picture, Section, Table
from arrayproof.report.pictures import Frame, picture
from arrayproof.results.result import Result

_FIGURES = {
    "complexity": "Complexity (share of elements that may vary)",
    "dilution": "Dilution (elements in use, against a filled array)",
}
_CAPTION = "The search's best so far, on sampled directions. A null that is too shallow adds a penalty."


def convergence_picture(history: Floats) -> Picture:
    """`history` is as for `plot_convergence`."""
    return picture(partial(plot_convergence, history), _CAPTION, Frame(height=300))


def section(result: Result) -> Section | None:
    synthesized = result.synthesized
    if synthesized is None:
        return None
    weights = result.array.weights
    rows = [
        ("Method", synthesized.method),
        ("Elements in use", f"{np.count_nonzero(weights)} of {len(weights)}"),
    ]
    rows += [
        (label, f"{100 * synthesized.figures[key]:.1f} %")
        for key, label in _FIGURES.items()
        if key in synthesized.figures
    ]
    blocks: list[Table | Gallery] = [Table(("Figure", "Value"), rows)]
    if synthesized.history is not None:
        blocks.append(Gallery([convergence_picture(synthesized.history)]))
    return Section("Synthesis", blocks)

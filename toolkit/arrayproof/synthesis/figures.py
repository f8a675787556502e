"""Two figures of an array's cost, from Khmees, "An Investigation into Planar Array Pattern Optimization"."""

from dataclasses import replace

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.synthesis.freedom import Freedom
from arrayproof.synthesis.synthesized import Synthesized
from arrayproof.synthesis.thinning.switches import kept_on


def with_figures(design: Design, given: Array, result: Synthesized) -> Synthesized:
    """Complexity is the share of elements that may vary; dilution, those in use over a filled array's.

    A cross with arms of 4N + 1 is held against the square of 2N + 1 a side, as in equation 4.3.
    """
    spec = design.synthesis or Synthesis()
    freedom = Freedom.of(given.positions, spec.model_copy(update={"separable": False}))
    varying = freedom.free
    if spec.vary == "thinning":
        kept = kept_on(given.positions, spec, freedom.orbits)
        varying = varying & ~np.isin(freedom.orbits, freedom.orbits[kept])
    elif spec.vary == "positions":
        from arrayproof.synthesis.positions.spacing import Spacing

        spacing = Spacing(design, given)
        varying = (spacing.positions(spacing.low) != spacing.positions(spacing.high)).any(axis=1)
    filled = len(given)
    if design.layout.kind == "cross" and min(design.layout.counts) > 1:
        filled = int(np.prod([(count + 1) // 2 for count in design.layout.counts]))
    used = int(np.count_nonzero(result.array.weights))
    return replace(result, figures={"complexity": float(varying.mean()), "dilution": used / filled})

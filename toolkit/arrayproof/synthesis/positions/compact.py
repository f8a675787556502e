"""Compact arrays: sidelobe power against length, then close elements merged (Bhargav and Gupta)."""

from dataclasses import replace
from functools import partial

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.arrays.layouts import steering_weights
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Ints
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.aperture import line_axis
from arrayproof.synthesis.cut_short import cut_short
from arrayproof.synthesis.finish import measured_result
from arrayproof.synthesis.freedom import images
from arrayproof.synthesis.positions.descent import CostTerms
from arrayproof.synthesis.positions.search import MARGIN_DB, METHOD, SOLVER, PositionSearch
from arrayproof.synthesis.positions.spacing import Spacing
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.synthesized import Synthesized

LENGTH_EXPONENT = 2.0  # the cost is sidelobe power x length^2: 10 % shorter is worth 0.9 dB
WIDEST = 2.0  # with no mask, the main lobe may grow to this many times its width


def compact_array(problem: SynthesisProblem) -> Synthesized:
    """A short layout with little sidelobe power, within the goal's limits. Merging leaves fewer elements."""
    design, array, goal = problem.design, problem.array, problem.goal
    limits = (goal.sidelobe_db, *(null.depth_db for null in goal.nulls))
    limits_db = tuple(None if limit is None else limit - MARGIN_DB for limit in limits)
    terms = CostTerms(limits_db, sidelobe=0, power=1, length=LENGTH_EXPONENT)
    axis = line_axis(array.positions)
    length = float(np.ptp(array.positions if axis is None else array.positions @ axis, axis=0).max())

    def placed(spacing: Spacing, effort: float, span: tuple[float, float]) -> Array:
        return spacing.array(
            PositionSearch(problem, spacing, budget, WIDEST, array).best(terms, effort, span)
        )

    with problem.budget("Compacting") as budget:
        if problem.spec.merge_within is None:
            compact = placed(_no_longer(design, array, length), 1, (0, 1))
        else:
            # Elements must be free to meet before they can merge; the least gap holds for what is left.
            with budget.keeping_nothing():
                crowded = placed(_no_longer(_with(design, min_spacing=0.0), array, length), 0.5, (0, 0.5))
            spacing = _no_longer(design, _merged(design, crowded), length)
            budget.keep(partial(spacing.array, spacing.anchor))
            compact = placed(spacing, 0.5, (0.5, 1))
        merges = len(array) - len(compact)
        note = f"Pairs merged into one element of their summed weight: {merges}. "
        note += f"That leaves {len(compact)} elements."
        result = measured_result(problem, compact, budget, (METHOD, SOLVER), [note] if merges else [])
        # The cost is no level of the pattern, so its history would mislead.
        return replace(result, history=None)
    return replace(cut_short(problem, budget, (METHOD, SOLVER)), history=None)


def _with(design: Design, **keys: float) -> Design:
    return design.model_copy(update={"synthesis": (design.synthesis or Synthesis()).model_copy(update=keys)})


def _no_longer(design: Design, array: Array, length: float) -> Spacing:
    """With no max_length, the given length is the limit, unless the gaps need more."""
    if (design.synthesis or Synthesis()).max_length is None:
        try:
            return Spacing(_with(design, max_length=length), array)
        except InputError:
            pass
    return Spacing(design, array)


def _merged(design: Design, array: Array) -> Array:
    """Each close pair as one element, at its center of weight."""
    spec = design.synthesis or Synthesis()
    positions = array.positions.copy()
    taper = array.weights / steering_weights(design, positions)
    low, high = positions.min(axis=0), positions.max(axis=0)
    pairs = _close_pairs(array, spec)
    for pair in pairs:
        ends = positions[pair]
        center = np.average(ends, axis=0, weights=np.abs(taper[pair]))
        if spec.keep_ends:
            center = np.select([(ends == low).any(axis=0), (ends == high).any(axis=0)], [low, high], center)
        positions[pair[0]], taper[pair[0]] = center, taper[pair].sum()
    positions, taper = np.delete(positions, pairs[:, 1], axis=0), np.delete(taper, pairs[:, 1])
    return Array(positions, taper / np.abs(taper).max() * steering_weights(design, positions))


def _close_pairs(array: Array, spec: Synthesis) -> Ints:
    """(K, 2), the closest first, no element twice. Under `symmetric`, a pair goes with its mirror images."""
    from scipy.spatial import KDTree

    positions = array.positions
    close = KDTree(positions).query_pairs(spec.merge_within, output_type="ndarray")
    close = close[(array.weights[close] != 0).all(axis=1)]
    flips = [(1, 1), (-1, -1), (-1, 1), (1, -1)] if spec.symmetric else []
    mirrors = [image for flip in flips if (image := images(positions, flip)) is not None]
    taken: list[int] = []
    for pair in close[np.argsort(np.linalg.norm(np.diff(positions[close], axis=1)[:, 0], axis=1))]:
        members = np.unique(np.sort([pair, *(image[pair] for image in mirrors)]), axis=0).ravel().tolist()
        if len(set(members + taken)) == len(members + taken):
            taken += members
    return np.array(taken, dtype=int).reshape(-1, 2)

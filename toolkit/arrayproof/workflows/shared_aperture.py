"""Two interleaved subarrays on one board. Each is an array of all the sites, with the other's at zero."""

from dataclasses import replace

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.arrays.layouts import excited
from arrayproof.core.deadline import shared_time
from arrayproof.core.errors import InputError
from arrayproof.core.progress import Progress
from arrayproof.design.spec import Design
from arrayproof.geometry.board import Board
from arrayproof.geometry.build import patch_of, sketch_board
from arrayproof.patterns.goals.check import check_goal
from arrayproof.results.result import Result
from arrayproof.synthesis.figures import with_figures
from arrayproof.synthesis.synthesized import Synthesized
from arrayproof.workflows.ideal import ideal_result, synthesis_model, synthesized


def _is_interleaved(design: Design) -> bool:
    """Whether a search shares the sites out."""
    return design.synthesis is not None and design.synthesis.vary == "thinning"


def _alternate(design: Design, sites: Array) -> np.ndarray:
    """The first subarray's sites: those that a table gives a weight, or else every other one."""
    if design.layout.kind == "table" and not sites.weights.all():
        return sites.weights != 0
    index = np.arange(len(sites))
    if design.layout.kind == "grid":
        index = np.add(*np.divmod(index, design.layout.counts[0]))
    return index % 2 == 0


def _on_own_sites(design: Design, sites: Array, own: np.ndarray, progress: Progress) -> Synthesized | None:
    found = synthesized(design, Array(sites.positions[own], sites.weights[own]), progress)
    if found is None:
        return None
    weights = np.zeros_like(sites.weights)
    weights[own] = found.array.weights
    return replace(found, array=Array(sites.positions, weights))


def shared_board(design: Design, sites: Array, first: Array) -> Board:
    """The board of both subarrays, where `first` has the first one's final weights."""
    own = first.weights != 0 if _is_interleaved(design) else _alternate(design, sites)
    patches = patch_of(design.second_subarray()), patch_of(design)
    return sketch_board(design, sites, [patches[each] for each in own.tolist()])


def roomiest_board(design: Design, sites: Array) -> Board:
    """Patches that overlap on this board overlap however the sites are shared out."""
    if not _is_interleaved(design):
        return shared_board(design, sites, sites)
    one, other = patch_of(design), patch_of(design.second_subarray())
    smallest = replace(one, length=min(one.length, other.length), width=min(one.width, other.width))
    return sketch_board(design, sites, [smallest] * len(sites))


def subarrays(design: Design, sites: Array, progress: Progress) -> tuple[Result, Result]:
    designs = design, design.second_subarray()
    arrays = sites, excited(designs[1], sites.positions)
    check_goal(designs[1].goal, sites.positions, designs[1].frequency, designs[1].excitation.steer)
    if len(sites) < 2:
        raise InputError("shared: two subarrays need at least two elements. Raise layout.count.")
    found: list[Synthesized | None]
    if _is_interleaved(design):
        from arrayproof.synthesis.thinning.interleave import interleave

        models = synthesis_model(designs[0], arrays[0]), synthesis_model(designs[1], arrays[1])
        split = interleave(designs, arrays, models, progress)
        first = split.array.weights != 0
        rest = replace(split, array=Array(sites.positions, arrays[1].weights * ~first), notes=())
        found = [with_figures(design, sites, each) for each in (split, rest)]
    else:
        first = _alternate(design, sites)
        with shared_time(design.synthesis.time_limit_s if design.synthesis else None, searches=2):
            found = [
                _on_own_sites(*each, progress) for each in zip(designs, arrays, (first, ~first), strict=True)
            ]
    board = shared_board(design, sites, found[0].array if found[0] else sites)
    one, other = (
        ideal_result(each, made.array if made else Array(array.positions, array.weights * own), board, made)
        for each, array, own, made in zip(designs, arrays, (first, ~first), found, strict=True)
    )
    return one, other

"""Two interleaved subarrays on one board. Each is an array of all the sites, with the other's at zero."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.arrays.layouts import excited, with_weights
from arrayproof.core.deadline import shared_time
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Ints
from arrayproof.core.progress import Progress
from arrayproof.design import combinations
from arrayproof.design.spec import Design
from arrayproof.geometry.board import Board
from arrayproof.geometry.build import patch_of, sketch_board
from arrayproof.patterns.goals.check import check_goal
from arrayproof.results.result import Result
from arrayproof.synthesis.figures import with_figures
from arrayproof.synthesis.synthesized import Synthesized
from arrayproof.workflows.steps.beam import synthesis_model
from arrayproof.workflows.steps.ideal import ideal_result, synthesized

# The synthesis of a subarray's rows with coupling, from its design, its given weights and the board.
CoupledSynthesis = Callable[[Design, Array, Board, Ints], Synthesized]


def _is_interleaved(design: Design) -> bool:
    return combinations.INTERLEAVING in design.features


def _first_sites(design: Design, sites: Array) -> np.ndarray:
    """(N,): those that the given weights leave to the first subarray, or else every other one."""
    if design.shared and design.shared.weights:
        return _second_array(design.second_subarray(), sites).weights == 0
    if design.may_list_weights and not sites.weights.all():
        return sites.weights != 0
    index = np.arange(len(sites))
    if design.layout.has_rows:
        index = np.add(*np.divmod(index, design.layout.counts[0]))
    return index % 2 == 0


def _second_array(second: Design, sites: Array) -> Array:
    if isinstance(weights := second.excitation.weights, tuple):
        return with_weights("shared.weights", sites.positions, np.array(weights))
    return excited(second, sites.positions)


def _on_own_sites(design: Design, sites: Array, own: np.ndarray, progress: Progress) -> Synthesized | None:
    synthesis = synthesized(design, Array(sites.positions[own], sites.weights[own]), progress)
    if synthesis is None:
        return None
    weights = np.zeros_like(sites.weights)
    weights[own] = synthesis.array.weights
    return replace(synthesis, array=Array(sites.positions, weights))


def shared_board(design: Design, sites: Array, first: Array) -> Board:
    """The board of both subarrays, where `first` has the first one's final weights."""
    own = first.weights != 0 if _is_interleaved(design) else _first_sites(design, sites)
    patches = patch_of(design.second_subarray()), patch_of(design)
    return sketch_board(design, sites, [patches[each] for each in own.tolist()])


def roomiest_board(design: Design, sites: Array) -> Board:
    """Patches that overlap on this board overlap however the sites are shared out."""
    if not _is_interleaved(design):
        return shared_board(design, sites, sites)
    one, other = patch_of(design), patch_of(design.second_subarray())
    smallest = replace(one, length=min(one.length, other.length), width=min(one.width, other.width))
    return sketch_board(design, sites, [smallest] * len(sites))


def _check_sites(design: Design, sites: Array, first: np.ndarray) -> None:
    lists_first = design.excitation.weights or not sites.weights.all()
    if design.shared and design.shared.weights and lists_first and sites.weights[~first].any():
        site = np.flatnonzero(sites.weights * ~first)[0] + 1
        raise InputError(f"shared.weights: element {site} has a weight in both subarrays. Set one to 0.")
    if not sites.weights[first].any():
        raise InputError("shared.weights: they leave the first subarray no element. Set some of them to 0.")


def subarrays(
    design: Design, sites: Array, progress: Progress, coupled: CoupledSynthesis | None = None
) -> list[Result]:
    """The ideal result of each, on their common board."""
    designs = design.first_subarray(), design.second_subarray()
    arrays = sites, _second_array(designs[1], sites)
    check_goal(designs[1].goal, sites.positions, designs[1].frequency, designs[1].excitation.steer)
    if len(sites) < 2:
        raise InputError("shared: two subarrays need at least two elements. Raise layout.count.")
    syntheses: list[Synthesized | None]
    if _is_interleaved(design):
        from arrayproof.synthesis.thinning.interleave import interleave

        models = synthesis_model(designs[0], arrays[0]), synthesis_model(designs[1], arrays[1])
        split = interleave(designs, arrays, models, progress)
        first, board = split.array.weights != 0, shared_board(design, sites, split.array)
        rest = replace(split, array=Array(sites.positions, arrays[1].weights * ~first), notes=())
        syntheses = [with_figures(design, sites, each) for each in (split, rest)]
    else:
        first, board = _first_sites(design, sites), shared_board(design, sites, sites)
        _check_sites(design, sites, first)
        with shared_time(design.synthesis.time_limit_s if design.synthesis else None, searches=2):
            syntheses = [
                coupled(each, array, board, np.flatnonzero(own))
                if coupled
                else _on_own_sites(each, array, own, progress)
                for each, array, own in zip(designs, arrays, (first, ~first), strict=True)
            ]
    return [
        ideal_result(each, made.array if made else Array(array.positions, array.weights * own), board, made)
        for each, array, own, made in zip(designs, arrays, (first, ~first), syntheses, strict=True)
    ]

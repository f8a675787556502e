"""Refusing a board that cannot be simulated, before any time goes into synthesis, patterns or its mesh."""

from dataclasses import replace

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.core.file_kinds import is_pattern_set
from arrayproof.core.numeric import LIGHT_SPEED, Floats, neighbor_distances
from arrayproof.core.progress import Progress
from arrayproof.design.spec import Design
from arrayproof.fullwave.sources import Sources
from arrayproof.geometry.build import build_board, mismatch_of, patch_of, sketch_board
from arrayproof.geometry.elements.matching import is_center_fed
from arrayproof.geometry.elements.patch import Patch
from arrayproof.geometry.elements.sizing import feed_reach
from arrayproof.geometry.overlaps import refuse_overlaps
from arrayproof.openems.launch.cost import check_memory, check_ports, check_ports_here, check_size, estimate
from arrayproof.openems.mesh.quality import RESOLUTIONS, next_resolution
from arrayproof.openems.model.build import build_model
from arrayproof.workflows.steps.subarrays import roomiest_board

_THINNEST_WAVELENGTHS = 1e-4
_WIDEST_SPACING_WAVELENGTHS = 20


def preflight(design: Design, given: Array, sources: Sources, *, each_port: bool = False) -> None:
    """`each_port` says that the job takes a run for each port."""
    if is_pattern_set(design.simulation.characterization):
        return
    search, terminated = design.synthesis, design.layout.unused == "terminated"
    if design.feed is not None or design.element.feed == "inset":
        # Its copper depends on the weights. The run itself checks its size, before the solver starts.
        check_ports(len(given), each_port=each_port)
        _check_lengths(design, given.positions)
        return
    centers = given.positions if search or terminated else sketch_board(design, given).centers
    check_ports(len(centers), each_port=each_port or (search is not None and search.model == "embedded"))
    if design.shared is not None:
        refuse_overlaps(roomiest_board(design, given))
    # A search that moves or removes patches may yet part those that overlap.
    elif search is None or (terminated and search.vary != "positions"):
        build_board(design, Array(centers, np.ones(len(centers), complex)) if terminated else given)
    runs_here = sources.scheduler is None and design.simulation.characterization is None
    # A search may yet remove patches; the run itself then checks how many are left.
    if runs_here and (search is None or terminated or search.vary != "thinning"):
        check_ports_here(len(centers))
    quality = design.simulation.quality
    resolution = next_resolution(quality) if design.simulation.converge else RESOLUTIONS[quality]
    for each in (design,) if design.shared is None else (design, design.second_subarray()):
        _check_lengths(each, centers)
        _check_match(each, sources.progress)
        board = sketch_board(each, _corners(each, centers))
        least = estimate(build_model(board, np.ones(len(board.ports), complex), each.frequency, resolution))
        check_size(least)
        if runs_here:
            check_memory(least)


def _corners(design: Design, centers: Floats) -> Array:
    """Patches at two opposite corners: a board as large, with fewer cells, that is meshed at once."""
    patch, corners = patch_of(design), np.array([centers.min(axis=0), centers.max(axis=0)])
    apart = np.ptp(corners, axis=0) > 2 * np.array([patch.width, patch.length])
    kept = np.where(apart, corners, corners[0])[: 2 if apart.any() else 1]
    return Array(kept, np.ones(len(kept), complex))


def _check_match(design: Design, progress: Progress) -> None:
    if (foreseen := mismatch_of(design)) and isinstance(patch := patch_of(design), Patch):
        # A probe that fills the patch leaves nothing to simulate or to tune.
        if is_center_fed(replace(patch, feed_offset=feed_reach(patch.length, patch.probe_radius))):
            raise InputError(f"element.probe_radius: {foreseen}")
        progress.note(foreseen)


def _check_lengths(design: Design, centers: Floats) -> None:
    wavelength, thickness = LIGHT_SPEED / design.frequency, design.board.thickness
    if thickness < _THINNEST_WAVELENGTHS * wavelength:
        raise InputError(
            f"board.thickness: {thickness * 1e3:.4g} mm is under the limit of {_THINNEST_WAVELENGTHS:g} "
            f"wavelengths ({_THINNEST_WAVELENGTHS * wavelength * 1e3:.3g} mm) for a simulation. "
            "Check its unit."
        )
    spacing = neighbor_distances(centers).min() if len(centers) > 1 else 0
    if spacing > _WIDEST_SPACING_WAVELENGTHS * wavelength:
        raise InputError(
            f"layout: the spacing is {spacing:.6g} m or {spacing / wavelength:.3g} wavelengths, over the "
            f"limit of {_WIDEST_SPACING_WAVELENGTHS} wavelengths for a simulation. Check its unit; "
            "`arrayproof synthesize` gives the ideal pattern of so sparse an array."
        )

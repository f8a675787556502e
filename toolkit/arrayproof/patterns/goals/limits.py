"""Where in a cut each of a goal's limits holds."""

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.goal_spec import Goal
from arrayproof.patterns.aperture import Aperture, line_axis
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.metrics.beam import find_beam
from arrayproof.patterns.metrics.common_lobe import CommonLobe
from arrayproof.patterns.metrics.main_lobe import Area
from arrayproof.patterns.metrics.masks import MaskRegion, mask_regions
from arrayproof.patterns.metrics.scope import goal_cuts, goal_mask, null_paths, plane_sense
from arrayproof.patterns.metrics.search import cut
from arrayproof.patterns.metrics.shaped_beam import ShapedBeam, beam_seeds
from arrayproof.patterns.metrics.sidelobes import find_sidelobes


def cut_limits(
    goal: Goal,
    positions: Floats,
    frequency: float,
    steer: Steer,
    phi_deg: float,
    pattern: Pattern,
    reference: Pattern | None = None,
) -> list[tuple[float, float, float]]:
    """From which signed theta to which (degrees) each limit holds in the plane `phi_deg`, and its dB.

    The sidelobe limit holds outside the goal's mask, or else outside the main lobe of `pattern`, which is
    that of `reference` where `measure` would take it to be.
    """
    cuts, limits = goal_cuts(goal, positions, steer), []
    if goal.sidelobe_db is not None and (
        goal.region == "visible" or any(plane_sense(phi, phi_deg) for phi in cuts)
    ):
        aperture = Aperture.of(pattern, positions, frequency)
        main_lobe = goal_mask(goal, positions, steer) or _main_lobe(
            pattern, reference, aperture, mask_regions(goal, cuts, aperture), steer, phi_deg
        )
        for path in cut(phi_deg).outside(main_lobe.contains):
            limits.append((np.degrees(path.start), np.degrees(path.stop), goal.sidelobe_db))
    for null in goal.nulls:
        for path in null_paths(null, cuts):
            if sense := plane_sense(path.phi_deg or 0, phi_deg):
                start, stop = sorted(sense * np.degrees([path.start, path.stop]))
                limits.append((start, stop, null.depth_db))
    return limits


def mask_curves(
    goal: Goal, positions: Floats, steer: Steer, phi_deg: float
) -> list[tuple[Floats, Floats, bool]]:
    """Signed thetas in degrees and the level at each, for each limit of a mask there; True for a floor."""
    cuts, curves = goal_cuts(goal, positions, steer), []
    for limit in goal.mask_limits:
        planes = cuts if limit.mask.phi is None else (limit.mask.phi,)
        if limit.mask.phi is None and goal.region == "visible" and line_axis(positions) is None:
            planes = phi_deg, phi_deg + 180
        theta = np.linspace(limit.mask.theta[0], limit.mask.theta[1], 61)
        senses = {plane_sense(phi, phi_deg) for phi in planes} - {0}
        curves += [(sense * theta, limit.curve_db(theta), limit.lower) for sense in sorted(senses)]
    return curves


def _main_lobe(
    pattern: Pattern,
    reference: Pattern | None,
    aperture: Aperture,
    regions: list[MaskRegion],
    steer: Steer,
    phi_deg: float,
) -> Area | ShapedBeam:
    beam = find_beam(pattern, aperture, steer.uv)
    if len(seeds := beam_seeds(pattern, aperture, regions, steer.uv, beam.peak_power)):
        return ShapedBeam(pattern, aperture, seeds)
    own = beam.lobe
    if reference is None:
        return own.outline
    common = CommonLobe(own, find_beam(reference, aperture, own.beam).lobe)
    sidelobes = find_sidelobes(pattern, aperture, own, (phi_deg,))
    return (own if common.corrected(sidelobes, (phi_deg,)) is sidelobes else common.reference).outline

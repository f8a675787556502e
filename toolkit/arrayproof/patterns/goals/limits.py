"""Where in a cut each of a goal's limits holds."""

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.spec import Goal
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.metrics.beam import find_beam
from arrayproof.patterns.metrics.common_lobe import CommonLobe
from arrayproof.patterns.metrics.main_lobe import Area
from arrayproof.patterns.metrics.scope import goal_cuts, goal_mask, null_paths
from arrayproof.patterns.metrics.search import cut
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
        goal.region == "visible" or any(_sense(phi, phi_deg) for phi in cuts)
    ):
        main_lobe = goal_mask(goal, positions, steer) or _main_lobe(
            pattern, reference, Aperture.of(pattern, positions, frequency), steer, phi_deg
        )
        for path in cut(phi_deg).outside(main_lobe.contains):
            limits.append((np.degrees(path.start), np.degrees(path.stop), goal.sidelobe_db))
    for null in goal.nulls:
        for path in null_paths(null, cuts):
            if sense := _sense(path.phi_deg or 0, phi_deg):
                start, stop = sorted(sense * np.degrees([path.start, path.stop]))
                limits.append((start, stop, null.depth_db))
    return limits


def _sense(phi_deg: float, other_deg: float) -> int:
    """1 for the same plane, -1 for that plane with theta reversed, and 0 for another."""
    return {0.0: 1, 180.0: -1}.get(round(phi_deg - other_deg, 6) % 360, 0)


def _main_lobe(
    pattern: Pattern, reference: Pattern | None, aperture: Aperture, steer: Steer, phi_deg: float
) -> Area:
    own = find_beam(pattern, aperture, steer.uv).lobe
    if reference is None:
        return own.outline
    common = CommonLobe(own, find_beam(reference, aperture, own.beam).lobe)
    sidelobes = find_sidelobes(pattern, aperture, own, (phi_deg,))
    return (own if common.corrected(sidelobes, (phi_deg,)) is sidelobes else common.reference).outline

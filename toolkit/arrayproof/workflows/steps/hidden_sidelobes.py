"""Warnings where the sidelobe level, as the goal defines it, is lower than an engineer would read it."""

from dataclasses import replace

from arrayproof.design.goal_spec import Goal
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.metrics.cuts import cut_top_db
from arrayproof.patterns.metrics.main_lobe import FirstMinima
from arrayproof.patterns.metrics.scope import goal_mask
from arrayproof.patterns.metrics.sidelobes import find_sidelobes
from arrayproof.patterns.sky import decibels, degrees_to_uv
from arrayproof.results.records import Evaluation
from arrayproof.workflows.steps.beam import Beam

_NOTICED_DB = 0.5
_NOTICED_AT_THE_LIMIT_DB = 0.05


def tilted_beam_caution(beam: Beam, judged: Evaluation) -> str | None:
    """Levels count from the pattern's peak, which flatters a cut that passes beside the top of the beam."""
    goal, pattern, metrics = beam.design.goal or Goal(), judged.pattern, judged.metrics
    levels = {each.phi_deg: each.sidelobe_db for each in metrics.cuts if each.sidelobe_db is not None}
    through_the_beam = [each.phi_deg for each in metrics.cuts if each.hpbw_deg and each.phi_deg in levels]
    if goal.region == "visible" or not through_the_beam:
        return None
    aperture = Aperture.of(pattern, beam.array.positions, beam.design.frequency)
    drops = {phi: -cut_top_db(pattern, aperture, metrics.peak_field, phi) for phi in through_the_beam}
    phi = max(drops, key=lambda each: levels[each] + drops[each])
    stated, own = max(levels.values()), levels[phi] + drops[phi]
    crosses_the_limit = goal.sidelobe_db is not None and stated <= goal.sidelobe_db < own
    if own - stated < (_NOTICED_AT_THE_LIMIT_DB if crosses_the_limit else _NOTICED_DB):
        return None
    design = beam.design.model_copy(update={"goal": goal.model_copy(update={"region": "visible"})})
    everywhere = replace(beam, design=design).evaluate_pattern(judged.kind, pattern).metrics.sidelobe_db
    return (
        f"The beam's top ({metrics.peak.label}) is {drops[phi]:.1f} dB above the cut at φ {phi:g}°, and "
        f"levels count from it. From that cut's own top, as on a turntable, its sidelobes are at "
        f"{own:.1f} dB. In all directions they reach {everywhere:.1f} dB: set "
        '`goal.region = "visible"` to judge those.'
    )


def wide_main_lobe_caution(beam: Beam, judged: Evaluation) -> str | None:
    """A `main_lobe_deg` that was set for a smaller array takes in the first sidelobes."""
    design, pattern, metrics = beam.design, judged.pattern, judged.metrics
    goal, top = design.goal, degrees_to_uv(metrics.peak.theta_deg, metrics.peak.phi_deg)
    if goal is None or goal.sidelobe_db is None or goal.floors or metrics.difference:
        return None
    exempt = goal_mask(goal, beam.array.positions, design.excitation.steer)
    if exempt is None or not exempt.contains(top[None])[0]:
        return None
    aperture = Aperture.of(pattern, beam.array.positions, design.frequency)
    cuts = tuple(each.phi_deg for each in metrics.cuts)
    lobes = find_sidelobes(pattern, aperture, FirstMinima(pattern, aperture, top), cuts)
    lobes = lobes.where(exempt.contains(lobes.uv))
    level_db = float(decibels(lobes.power.max(initial=0) / metrics.peak_field**2))
    if level_db < max(goal.sidelobe_db, metrics.sidelobe_db or goal.sidelobe_db) + _NOTICED_AT_THE_LIMIT_DB:
        return None
    return (
        f"A sidelobe of {level_db:.1f} dB ({lobes.highest_direction().label}) is not judged, since it lies "
        f"within the {goal.main_lobe_deg:g}° of goal.main_lobe_deg. Lower that, or leave it out."
    )

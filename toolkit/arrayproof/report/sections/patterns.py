"""The overlaid cuts and the u-v patterns."""

import math

from arrayproof.report import wording
from arrayproof.report.blocks import Gallery, Picture, Section
from arrayproof.report.figures.cuts import cut_figure
from arrayproof.report.figures.plot import FULL_WIDTH, HALF_WIDTH
from arrayproof.report.figures.sky import uv_figure
from arrayproof.report.outcome import Outcome
from arrayproof.report.tables import against_table

_BELOW_LIMITS_DB = 15


def cut_gallery(outcome: Outcome) -> Gallery:
    floor = floor_db(outcome)
    planes = outcome.cuts.phi_deg
    alone = len(planes) == 1
    cuts = [
        Picture(
            cut_figure(outcome, index, floor, FULL_WIDTH if alone else HALF_WIDTH),
            f"Cut at {wording.plane(phi)}, each pattern from its own peak.",
            wide=alone,
        )
        for index, phi in enumerate(planes)
    ]
    return Gallery(cuts)


def section(outcome: Outcome) -> Section:
    floor = floor_db(outcome)
    skies = [
        Picture(
            uv_figure(each, outcome.lobe, floor),
            f"{each.label}: the front hemisphere, with rings at θ = 30° and 60°.",
        )
        for each in outcome.evaluations[-2:]
    ]
    scores = [against_table(outcome)] if outcome.against else []
    return Section("Patterns", [cut_gallery(outcome), *scores, Gallery(skies)])


def floor_db(outcome: Outcome) -> float:
    """The lowest level that the plots show: well under every limit and the sidelobes."""
    levels = [requirement.limit_db for requirement in outcome.requirements]
    levels.append(max(outcome.ideal.metrics.sidelobe_db or 0, -80))
    return min(10 * math.floor((min(levels) - _BELOW_LIMITS_DB) / 10), -40)

"""The overlaid cuts, the u-v patterns and the 3D pattern."""

import math
from collections.abc import Callable

import numpy as np

from arrayproof.core import wording
from arrayproof.core.numeric import LIGHT_SPEED
from arrayproof.report.blocks import Gallery, Picture, Section
from arrayproof.report.figures.cuts import cut_figure
from arrayproof.report.figures.full_circle import full_circle_figure
from arrayproof.report.figures.plot import FULL_WIDTH, HALF_WIDTH
from arrayproof.report.figures.sky import uv_figure
from arrayproof.report.figures.surface import is_coarse, surface_figure
from arrayproof.report.tables import against_table
from arrayproof.results.result import Result

_BELOW_LIMITS_DB = 15


def cut_gallery(
    result: Result,
    draw: Callable[[Result, int, float, float], bytes] = cut_figure,
    caption: str = "Cut at {plane}, each pattern from its own peak.",
    saved_as: str = "",
) -> Gallery:
    """One picture for each plane."""
    floor = floor_db(result)
    planes = result.cuts.phi_deg
    alone = len(planes) == 1
    cuts = [
        Picture(
            draw(result, index, floor, FULL_WIDTH if alone else HALF_WIDTH),
            caption.format(plane=wording.plane(phi)),
            wide=alone,
            narrow_svg=draw(result, index, floor, HALF_WIDTH) if alone else b"",
            is_cut=True,
            saved_as=saved_as,
        )
        for index, phi in enumerate(planes)
    ]
    return Gallery(cuts)


def section(result: Result) -> Section:
    floor = floor_db(result)
    skies = [
        Picture(
            uv_figure(each, result.lobe, floor),
            f"{each.label}: the front hemisphere, with rings at θ = 30° and 60°.",
            saved_as="pattern-uv" if each is result.evaluations[-1] else "",
        )
        for each in result.evaluations[-2:]
    ]
    scores = [against_table(result)] if result.against else []
    cuts = cut_gallery(result, saved_as="cuts")
    return Section(
        "Patterns",
        [cuts, *scores, *_full_circles(result, floor), Gallery([*skies, _surface(result, floor)])],
    )


def _full_circles(result: Result, floor: float) -> list[Gallery]:
    """Unless the patterns are silent behind the board, as over an ideal ground."""
    if result.full_wave is None and result.design.element.pattern is None:
        return []
    ratio = wording.number(result.evaluations[-1].metrics.front_to_back_db, "dB")
    pictures = [
        Picture(
            full_circle_figure(result, phi, floor, HALF_WIDTH),
            f"The whole circle at {wording.plane(phi)}. Front-to-back: {ratio}.",
        )
        for phi in (0.0, 90.0)
    ]
    return [Gallery(pictures)]


def _surface(result: Result, floor: float) -> Picture:
    shown = result.evaluations[-1]
    extent = np.ptp(result.array.positions, axis=0) * result.design.frequency / LIGHT_SPEED
    coarse = " Its mesh is too coarse for this array's sidelobes: see the cuts." if is_coarse(extent) else ""
    caption = f"{shown.label}: the front hemisphere in 3D. Radius: level above −{-floor:g}\u00a0dB.{coarse}"
    return Picture(surface_figure(shown, extent, floor), caption, saved_as="pattern-3d")


def floor_db(result: Result) -> float:
    """The lowest level that the plots show: well under every limit and the sidelobes."""
    levels = [requirement.limit_db for requirement in result.judged.pattern_requirements]
    levels.append(max(result.ideal.metrics.sidelobe_db or 0, -80))
    return min(10 * math.floor((min(levels) - _BELOW_LIMITS_DB) / 10), -40)

"""A tree of T-junctions below a row of inputs. Lengths are meters.

Each arm starts with a quarter wave of 50 / sqrt(share) ohm, which sets its power, and goes on as a 50 ohm
line that bends up to what it feeds. The junction slides along the row, which sets the arms' phases.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import PORT_IMPEDANCE
from arrayproof.core.wording import length as in_mm
from arrayproof.geometry.feeds.tracks import mitre, strip
from arrayproof.geometry.lines import Lines
from arrayproof.geometry.stock import RatioError


@dataclass(frozen=True)
class Rules:
    """What a tree keeps to."""

    lines: Lines
    min_width: float
    gap: float  # between two lines


@dataclass(frozen=True)
class Inlet:
    """Where a 50 ohm line from below feeds some elements."""

    x: float
    y: float
    elements: tuple[int, ...]  # their rows in the array
    # The waves that must arrive for the weights, and for the trimmed weights, which are drawn.
    waves: tuple[complex, complex]
    path: float  # to the elements, on average
    drop: float  # how far below it the middle of the next line along x must lie
    copper: tuple[Any, ...] = ()  # of the lines above it


def tree(inlets: Sequence[Inlet], rules: Rules) -> Inlet:
    """Of `inlets`, which are in the order of x."""
    if len(inlets) == 1:
        return inlets[0]
    middle = len(inlets) // 2
    return _divider(tree(inlets[:middle], rules), tree(inlets[middle:], rules), rules)


def named(elements: Sequence[int]) -> str:
    """Such as "element 3" or "elements 1, 2 and 5"."""
    *others, last = (str(row + 1) for row in sorted(elements))
    others = others if len(others) < 6 else [*others[:3], "..."]
    return f"elements {', '.join(others)} and {last}" if others else f"element {last}"


def _needed(
    pair: Sequence[Inlet], which: int, x: float, quarters: Sequence[float], lines: Lines
) -> list[complex]:
    """The waves that must enter the two arms, but for a common factor."""
    usual = lines.gamma(lines.usual_width)
    return [
        each.waves[which] * cmath.exp(usual * (abs(each.x - x) + each.y - pair[0].y - quarter))
        for each, quarter in zip(pair, quarters, strict=True)
    ]


def _solved(pair: Sequence[Inlet], which: int, near: float, lines: Lines) -> tuple[float, list[float]]:
    """The junction's x nearest to `near` at which both arms are in phase, and their shares of the power."""
    x, quarters, beta = near, [0.0, 0.0], lines.gamma(lines.usual_width).imag
    for _ in range(5):
        one, other = _needed(pair, which, min(max(x, pair[0].x), pair[1].x), quarters, lines)
        shares = [abs(each) ** 2 / (abs(one) ** 2 + abs(other) ** 2) for each in (one, other)]
        quarters = [lines.wavelength(lines.width(PORT_IMPEDANCE / math.sqrt(each))) / 4 for each in shares]
        one, other = _needed(pair, which, near, quarters, lines)
        x = near - cmath.phase(one / other) / (2 * beta)
    return x, shares


def _junction(pair: Sequence[Inlet], rules: Rules) -> tuple[float, list[float]]:
    """Its x and the shares. The weights choose among the places, so that no trim moves it by a half wave."""
    (left, right), lines = pair, rules.lines
    shortest, half_wave = 1.5 * lines.usual_width, lines.wavelength(lines.usual_width) / 2
    low, high = left.x + shortest, right.x - shortest
    # Equal paths keep the beam still over the band.
    level = (left.x + right.x + right.path + right.y - left.path - left.y) / 2
    x, shares = _solved(pair, 0, min(max(level, low), high), lines)
    if not low <= x <= high:
        x, shares = _solved(pair, 0, min(max(x + math.copysign(half_wave, low - x), low), high), lines)
    if not low <= x <= high:
        raise InputError(
            f"feed: the divider between {named(left.elements)} and {named(right.elements)} has no room to "
            f"set their phases: their lines are {in_mm(right.x - left.x)} apart. Any phase fits in "
            f"{in_mm(half_wave + 2 * shortest)}. Space them further apart, or use a thinner board."
        )
    least = (PORT_IMPEDANCE / lines.impedance(rules.min_width)) ** 2
    if min(shares) < least:
        weak, strong = pair[:: 1 if shares[0] < shares[1] else -1]
        raise RatioError(
            f"feed.min_width: beside {named(strong.elements)}, the share of {named(weak.elements)} is "
            f"{min(shares):.1%} of the power, which takes a line of "
            f"{PORT_IMPEDANCE / math.sqrt(min(shares)):.0f} ohm. A line of {in_mm(rules.min_width)} has "
            f"{PORT_IMPEDANCE / math.sqrt(least):.0f} ohm, and gives {least:.1%}. Use a milder taper, a "
            "smaller min_width or a thicker board, or add a [synthesis], which keeps to what can be etched.",
            math.sqrt(least / (1 - least) * max(shares) / min(shares)),
        )
    x, shares = _solved(pair, 1, x, lines)
    share = min(max(shares[0], least), 1 - least)
    return min(max(x, low - shortest / 4), high + shortest / 4), [share, 1 - share]


def _arm(x: float, y: float, inlet: Inlet, width: float, lines: Lines) -> list[Any]:
    usual, quarter = lines.usual_width, lines.wavelength(width) / 4
    side, run = math.copysign(1, inlet.x - x), abs(inlet.x - x)
    # A step that would fall within the bend is made by the bend itself.
    across = usual if quarter < run - 0.75 * usual else width
    upward = width if quarter > run + 0.75 * usual else usual
    bend_x, bend_y = inlet.x - side * upward / 2, y + across / 2
    step_x = x + side * quarter if quarter < run - 0.75 * usual else bend_x
    step_y = y + quarter - run if quarter > run + 0.75 * usual else bend_y
    return [
        strip((x, y), (step_x, y), width),
        strip((step_x, y), (bend_x, y), usual),
        mitre((inlet.x, y), (-side, 1), (across, upward)),
        strip((inlet.x, bend_y), (inlet.x, step_y), width),
        strip((inlet.x, step_y), (inlet.x, inlet.y), usual),
    ]


def _divider(left: Inlet, right: Inlet, rules: Rules) -> Inlet:
    pair, lines = (left, right), rules.lines
    x, shares = _junction(pair, rules)
    widths = [max(lines.width(PORT_IMPEDANCE / math.sqrt(each)), rules.min_width) for each in shares]
    quarters = [lines.wavelength(each) / 4 for each in widths]
    y = min(
        each.y - max(each.drop, quarter - abs(each.x - x) + lines.usual_width)
        for each, quarter in zip(pair, quarters, strict=True)
    )
    # The quarter wave turns the phase by 90 degrees, and loses about as much as a 50 ohm line.
    usual = lines.gamma(lines.usual_width)
    common = 1j * cmath.exp(usual * (left.y - y) + usual.real * float(np.mean(quarters)))
    arms = (_needed(pair, which, x, quarters, lines) for which in (0, 1))
    nominal, trimmed = (
        common * cmath.rect(math.hypot(*map(abs, each)), cmath.phase(sum(each))) for each in arms
    )
    path = float(np.mean([each.path + abs(each.x - x) + each.y - y for each in pair]))
    copper = [
        *left.copper,
        *right.copper,
        *_arm(x, y, left, widths[0], lines),
        *_arm(x, y, right, widths[1], lines),
    ]
    return Inlet(
        x,
        y,
        left.elements + right.elements,
        (nominal, trimmed),
        path,
        lines.usual_width + rules.gap,
        tuple(copper),
    )

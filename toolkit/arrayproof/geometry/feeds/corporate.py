"""One connector on the lower edge, and a network whose dividers and lengths carry the weights. Meters.

Each row of patches has a tree below it. With several rows, each tree's line leaves to the left, where one
more tree, turned on its side, joins them.
"""

import cmath
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes
from arrayproof.core.wording import length as in_mm
from arrayproof.design.feed_spec import Feed
from arrayproof.geometry.board import Board, Placement, Point, Port
from arrayproof.geometry.feeds.dividers import Inlet, Rules, named, tree
from arrayproof.geometry.feeds.input_match import UNMATCHED, sections
from arrayproof.geometry.feeds.tracks import bounds_of, joined, lower_edge, mitre, strip, tap
from arrayproof.geometry.lines import Lines

# From a line to a patch, and to another line, in thicknesses. Between rows, the widest that fit are taken,
# since a row's whole power runs beside its own left half and above the next row's patches.
_IN_A_LINE, _BESIDE_THE_ROWS = (4, 3), (10, 6)
_BETWEEN_ROWS = (7, 6), (5.5, 5), (4.5, 4), (4, 3), (3, 2), (2, 1.3), (1.5, 1)


class _Crowded(InputError):
    """A row's lines come too near the row below."""


def _rows(placements: Sequence[Placement]) -> list[list[Placement]]:
    """From the lowest, each from the left. Patches that overlap along y share one."""
    ordered = sorted(placements, key=lambda each: each.y)
    starts = np.flatnonzero(np.diff([each.y for each in ordered]) > ordered[0].patch.length / 2) + 1
    return [
        sorted((ordered[index] for index in row), key=lambda each: each.x)
        for row in np.split(np.arange(len(ordered)), starts)
    ]


def _turned(shapes: Sequence[Any]) -> tuple[Any, ...]:
    """With x and y exchanged."""
    return tuple(shapely.transform(list(shapes), lambda points: points[:, ::-1]))


def _from_the_left(inlet: Inlet, x: float, rules: Rules) -> Inlet:
    """The same, fed by a line from `x`, with x and y exchanged for the tree that stands there."""
    width, y = rules.lines.usual_width, inlet.y - inlet.drop
    line = (
        strip((inlet.x, y + width / 2), (inlet.x, inlet.y), width),
        mitre((inlet.x, y), (-1, 1), (width, width)),
        strip((x, y), (inlet.x - width / 2, y), width),
    )
    length = inlet.drop + inlet.x - x
    nominal, trimmed = (each * cmath.exp(rules.lines.gamma(width) * length) for each in inlet.waves)
    return replace(
        inlet,
        x=y,
        y=x,
        waves=(nominal, trimmed),
        path=inlet.path + length,
        copper=_turned([*inlet.copper, *line]),
    )


def _check_channels(rows: list[list[Placement]], exits: list[Inlet], clearance: float) -> None:
    """`exits` have x and y exchanged."""
    for below, row, leaving in zip(rows, rows[1:], exits[1:], strict=False):
        lowest = min(shape.bounds[0] for shape in leaving.copper if not shape.is_empty)
        short = max(each.y + each.patch.length / 2 for each in below) + clearance - lowest
        if short > 0:
            pitch = min(each.y for each in row) - max(each.y for each in below)
            raise _Crowded(
                f"feed: the lines of {named(leaving.elements)} do not fit above the next row of patches. "
                f"The rows are {in_mm(pitch)} apart, and need {in_mm(pitch + short)}. Space them further "
                "apart, use fewer elements in a row, or use a thinner board, whose lines are narrower."
            )


def _network(
    rows: list[list[Placement]], waves: Complexes, rules: Rules, clearance: float
) -> tuple[list[Any], Point]:
    """Its copper, and where its line leaves downward. `waves` is (N, 2)."""
    width = rules.lines.usual_width
    drop = clearance + width / 2
    roots = []
    for row in rows:
        # The lines of a staggered row pass below its lowest patch.
        lowest = min(lower_edge(each)[1] for each in row)
        edges = [(each.element, *lower_edge(each)) for each in row]
        inlets = [
            Inlet(x, y, (element,), tuple(waves[element]), 0.0, drop + y - lowest) for element, x, y in edges
        ]
        roots.append(tree(inlets, rules))
    if len(rows) == 1:
        (root,) = roots
        return [*root.copper, strip((root.x, root.y), (root.x, root.y - root.drop), width)], (
            root.x,
            root.y - root.drop,
        )
    left = min(each.x - each.patch.width / 2 for row in rows for each in row)
    to_patch, to_line = (max(each * rules.lines.substrate.thickness, rules.gap) for each in _BESIDE_THE_ROWS)
    exits = [replace(_from_the_left(root, left, rules), drop=to_patch + width / 2) for root in roots]
    _check_channels(rows, exits, clearance)
    root = tree(exits, replace(rules, gap=to_line))
    x, y, bottom = root.y - root.drop, root.x, exits[0].x
    # The matching sections may be wide, so they start below the side tree.
    trunk = [
        strip((root.y, y), (x + width / 2, y), width),
        mitre((x, y), (1, -1), (width, width)),
        strip((x, y - width / 2), (x, bottom), width),
    ]
    return [*_turned(root.copper), *trunk], (x, bottom)


def _fitted_network(
    placements: Sequence[Placement], waves: Complexes, lines: Lines, feed: Feed
) -> tuple[list[Any], Point]:
    rows = _rows(placements)
    for clearances in _BETWEEN_ROWS if len(rows) > 1 else [_IN_A_LINE]:
        to_patch, to_line = (max(each * lines.substrate.thickness, feed.min_gap) for each in clearances)
        try:
            return _network(rows, waves, Rules(lines, feed.min_width, to_line), to_patch)
        except _Crowded as error:
            refusal = error
    raise InputError(str(refusal))


def _check_rules(placements: Sequence[Placement], lines: Lines, feed: Feed) -> None:
    patch = placements[0].patch
    for key, limit, size, what in (
        ("min_width", feed.min_width, lines.usual_width, "a 50 ohm line on this board"),
        ("min_width", feed.min_width, patch.line_width, "element.line_width"),
        ("min_gap", feed.min_gap, patch.inset_gap, "element.inset_gap"),
    ):
        if size < limit:
            raise InputError(
                f"feed.{key}: {what} is {in_mm(size)}, under the limit of {in_mm(limit)}. "
                "Lower the limit, or widen it; a thicker board has wider lines."
            )


def corporate_board(
    placements: Sequence[Placement],
    weights: Complexes,
    feed: Feed,
    lines: Lines,
    margin: float,
    conductivity: float | None,
) -> Board:
    """Of inset patches. `weights` is (N,). Refuses a network that cannot be etched, or does not fit."""
    if feed.trim and len(feed.trim) != len(weights):
        raise InputError(
            f"feed.trim: it has {len(feed.trim)} factors, and the array {len(weights)} elements. "
            "Remove the key, and run `arrayproof build` again."
        )
    _check_rules(placements, lines, feed)
    waves = np.column_stack([weights, weights * (feed.trim or 1)])
    network, (x, y) = _fitted_network(placements, waves, lines, feed)
    patches = [each.patch.shape((each.x, each.y)) for each in placements]
    for width, length in sections(lines, feed.match_ohm or UNMATCHED, feed.min_width)[::-1]:
        network.append(strip((x, y), (x, y := y - length), width))
    _check_clear(placements, network, feed)
    copper = joined([*patches, *network])
    port = Port(1, copper[0], (round(x, 9) + 0.0, round(y, 9)), lines.usual_width / 4, on_edge=True)
    taps = tuple(tap((each.x, each.y), each.y + each.patch.length / 2) for each in placements)
    bounds = bounds_of(copper, margin, port.position[1])
    return Board(
        lines.substrate, bounds, tuple(copper), (port,), conductivity, tuple(placements), margin, taps=taps
    )


def _check_clear(placements: Sequence[Placement], network: list[Any], feed: Feed) -> None:
    """No line but its own comes near a patch, as one might in a scattered layout."""
    lines = shapely.union_all(network)
    for each in placements:
        (x, low), patch = lower_edge(each), each.patch
        around = shapely.box(x - patch.width / 2, low, x + patch.width / 2, low + patch.length).buffer(
            0.999 * feed.min_gap
        )
        own = strip((x, low - 2 * feed.min_gap), (x, low + feed.min_gap), patch.width / 2)
        if lines.intersects(around.difference(own)):
            raise InputError(
                f"feed: another element's line would run into the patch of element {each.element + 1}. A "
                "corporate "
                'feed needs patches in rows. Line them up, or draw the feed yourself, with kind = "drawn".'
            )

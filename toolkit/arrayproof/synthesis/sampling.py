"""A goal as a fixed set of directions, for searches that judge many candidates."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from arrayproof.core.blocks import blocks
from arrayproof.core.memory import require_memory
from arrayproof.core.numeric import Floats, Ints
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.goal_spec import Goal
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.metrics.scope import goal_cuts, goal_mask, null_paths
from arrayproof.patterns.metrics.search import HORIZON, Path, cut
from arrayproof.patterns.metrics.sidelobes import sidelobe_paths
from arrayproof.patterns.sky import degrees_to_uv, power_uv

_AREA_DENSITY = 0.6  # of that along a path
_NULL_DENSITY = 4.0
_EDGE_DENSITY = 200.0
_BATCH = 200_000
FEWER_DIRECTIONS = 'Use goal.region = "cuts", fewer cuts, a narrower goal.scan_deg, or fewer elements.'


@dataclass(frozen=True, eq=False)
class GoalDirections:
    """Directions, each seen with the beam at a place of its own."""

    offsets: Floats  # (D, 2): from the beam, in u and v
    beam: Ints  # (D,): which beam of the scan
    region: Ints  # (D,): 0 is the sidelobes, n the nth null
    density: Floats  # (D,): samples for each lobe that its neighborhood needs
    gain: Floats  # (D,): the element's field over that at the beam

    @classmethod
    def join(cls, parts: list["GoalDirections"]) -> "GoalDirections":
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))

    def where(self, keep: Ints) -> "GoalDirections":
        return GoalDirections(*(values[keep] for values in vars(self).values()))


def scan_beams(goal: Goal, steer: Steer, step: float) -> Floats:
    """The steering direction, or the scan range at most `step` apart, (S, 2)."""
    if goal.scan_deg is None:
        return steer.uv[None]
    low, high = np.sin(np.radians(goal.scan_deg))
    sines = np.linspace(low, high, int(np.ceil((high - low) / step)) + 1)
    return sines[:, None] * degrees_to_uv(90, steer.phi)


def sample_goal(
    goal: Goal,
    steer: Steer,
    positions: Floats,
    aperture: Aperture,
    beams: Floats,
    density: float,
    stride: int,
) -> Iterator[GoalDirections]:
    """Every beam's nulls, and every `stride`th beam's sidelobe region, which with no mask is everything.

    They come in batches, to be merged as they come.
    """
    cuts = goal_cuts(goal, positions, steer)
    planes = None if goal.region == "visible" else cuts
    area = np.empty((0, 2))
    if planes is None and aperture.axis is not None:
        planes = (float(np.degrees(np.arctan2(aperture.axis[1], aperture.axis[0]))),)
    if goal.region == "visible":
        # Across a line, only the element's pattern varies.
        steps = aperture.lobes / (density * _AREA_DENSITY)
        require_memory(400 / steps.prod(), f"{np.pi / steps.prod():,.0f} directions", FEWER_DIRECTIONS)
        area = _disk(steps)

    def along(paths: list[Path], region: int, dense: float) -> list[tuple[Floats, int, float]]:
        ends = [(path.uv(np.array([path.start, path.stop])), region, _EDGE_DENSITY) for path in paths]
        return ends + [(path.uv(path.samples(aperture.lobe / dense / 3)), region, dense) for path in paths]

    nulls = [
        part
        for number, null in enumerate(goal.nulls, start=1)
        for part in along(null_paths(null, cuts), number, density * _NULL_DENSITY)
    ]

    def sidelobes(beam: Floats) -> list[tuple[Floats, int, float]]:
        theta = np.degrees(np.arcsin(np.clip(beam @ degrees_to_uv(90, steer.phi), -1, 1)))
        mask = goal_mask(goal, positions, steer.turned(float(theta)))
        if mask is not None:
            paths, inner = sidelobe_paths(mask, planes), area[~mask.contains(area)]
        else:
            paths, inner = [HORIZON] if planes is None else [cut(phi) for phi in planes], area
        return [*along(paths, 0, density), (inner, 0, density)]

    batch, size = list[GoalDirections](), 0
    for index, beam in enumerate(beams):
        chosen = index % stride == 0 or index == len(beams) - 1
        for points, region, dense in (*(sidelobes(beam) if chosen else ()), *nulls):
            for block in blocks(len(points), 1, _BATCH):
                if size >= _BATCH:
                    yield GoalDirections.join(batch)
                    batch, size = [], 0
                uv = points[block]
                batch.append(
                    GoalDirections(
                        uv - beam, *(np.full(len(uv), each) for each in (index, region, dense, 1.0))
                    )
                )
                size += len(uv)
    yield GoalDirections.join(batch)


def with_gain(samples: GoalDirections, beams: Floats, element: Pattern) -> GoalDirections:
    """With the `gain` of this element pattern. `beams` is (S, 2), in u-v."""
    at_beams = np.maximum(power_uv(element, beams), 1e-12)[samples.beam]
    return replace(samples, gain=np.sqrt(power_uv(element, samples.offsets + beams[samples.beam]) / at_beams))


def merged(
    samples: GoalDirections, aperture: Aperture, *, across_beams: bool, mirrored: bool
) -> GoalDirections:
    """One sample for each small cell: that of the highest gain, and among equals the most central.

    An ideal array's factor depends on the offset alone, so all beams can share their samples. Under a real
    taper it is the same at opposite offsets, which `mirrored` uses.
    """
    offsets = aperture.projected(samples.offsets) if across_beams else samples.offsets
    if across_beams and mirrored:
        offsets = offsets * np.where(offsets @ [1, 1e-3] < 0, -1, 1)[:, None]
    scale = aperture.lobes if aperture.axis is None else aperture.lobe
    scaled = offsets / scale * samples.density[:, None]
    cells = np.round(scaled)
    keys = (cells[:, 0], cells[:, 1], samples.density, samples.beam * (not across_beams), samples.region)
    order = np.lexsort((np.abs(scaled - cells).sum(axis=1), -np.round(samples.gain, 9), *keys))
    first = np.concatenate([[True], np.diff(np.stack(keys)[:, order]).any(axis=0)])
    return replace(samples, offsets=offsets).where(order[first])


def _disk(steps: Floats) -> Floats:
    u, v = (step * np.arange(-int(1 / step), int(1 / step) + 1) for step in steps)
    grid = np.stack(np.meshgrid(u, v), axis=-1).reshape(-1, 2)
    return grid[np.linalg.norm(grid, axis=1) < 1]

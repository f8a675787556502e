"""Mirror symmetries of a whole problem. A convex problem has an optimum that shares all of them."""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.deadline import checkpoint
from arrayproof.core.numeric import Complexes, Floats, Ints
from arrayproof.design.goal_spec import Goal
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.metrics.search import Path, cut
from arrayproof.patterns.sky import power_uv
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.freedom import images
from arrayproof.synthesis.weights.regions import Regions

# The signs that x and y take, and whether the two are swapped.
_MIRRORS = [((-1, 1), False), ((1, -1), False), ((-1, -1), False), ((1, 1), True), ((-1, -1), True)]


@dataclass(frozen=True, eq=False)
class Symmetry:
    """Element n's taper is that of element `image[n]`, or its conjugate."""

    image: Ints
    conjugate: bool
    turn: Floats  # (2, 2): such a taper has the same level at uv and at `turn @ uv`


def exact_symmetries(model: ArrayModel, controls: Controls, regions: Regions, goal: Goal) -> list[Symmetry]:
    """Those that the layout, what is kept, the goal and the model's own responses all share."""
    candidates = []
    for signs, swapped in _MIRRORS:
        image = images(model.positions, signs, swapped=swapped)
        turn = np.eye(2)[:: -1 if swapped else 1] * signs
        if image is not None and _goal_has(turn, regions, goal):
            candidates.append(Symmetry(image, False, turn))
    if (opposite := images(model.positions, (-1, -1))) is not None:
        candidates.append(Symmetry(opposite, True, np.eye(2)))
    size, free = np.abs(controls.base), controls.free
    return [
        symmetry
        for symmetry in candidates
        if np.allclose(size[symmetry.image], size)
        and (free[symmetry.image] == free).all()
        and _model_has(symmetry, model, np.exp(1j * np.angle(controls.base)))
    ]


def distinct(points: Floats, symmetries: list[Symmetry], resolution: float) -> Floats:
    """One of each set of points, (K, 3), that are images of each other."""
    turned = points[None, :, :2]
    for symmetry in symmetries:
        turned = np.concatenate([turned, turned @ symmetry.turn.T])
    cells = np.round(turned / resolution) @ [1, 1j]
    names = np.column_stack([np.sort(cells, axis=0)[-1], points[:, 2]]).view(float)
    return points[np.sort(np.unique(names, axis=0, return_index=True)[1])]


def _goal_has(turn: Floats, regions: Regions, goal: Goal) -> bool:
    """The main lobe needs no test: it follows from the layout and the steering."""

    def alike(first: list[Path], second: list[Path]) -> bool:
        checkpoint()
        ours, theirs = (
            np.array([path.uv(np.array([path.start, path.stop])) for path in paths])
            for paths in (first, second)
        )
        both_ways = np.concatenate([theirs, theirs[:, ::-1]])
        return bool(np.abs((ours @ turn.T)[:, None] - both_ways).max(axis=(2, 3)).min(axis=1).max() < 1e-9)

    cuts = [cut(phi) for phi in regions.cuts or ()]
    nulls = [(null.depth_db, paths) for null, paths in zip(goal.nulls, regions.nulls, strict=True)]
    return (
        np.allclose(turn @ regions.steer, regions.steer)
        and (regions.scan is None or np.allclose(turn @ regions.scan.heading, regions.scan.heading))
        and (not cuts or alike(cuts, cuts))
        and all(any(a == b and alike(ours, theirs) for b, theirs in nulls) for a, ours in nulls)
    )


def _model_has(symmetry: Symmetry, model: ArrayModel, phasors: Complexes) -> bool:
    """Tried on a random taper, in random directions."""
    random = np.random.default_rng(0)
    taper = random.normal(size=(len(phasors), 2)) @ [1, 1j]
    mirrored = (taper.conj() if symmetry.conjugate else taper)[symmetry.image]
    uv = random.uniform(-0.7, 0.7, (64, 2))
    ours = power_uv(model.pattern(phasors * taper), uv)
    theirs = power_uv(model.pattern(phasors * mirrored), uv @ symmetry.turn.T)
    return bool(np.abs(ours - theirs).max() < 1e-5 * ours.max())

"""A local search over which elements are on, for any goal and with or without coupling."""

from collections.abc import Callable

import numpy as np

from arrayproof.arrays.layouts import phase_ramp
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.models.coupled import CoupledArray
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.shaped.aim import Aim
from arrayproof.synthesis.shaped.weight_unknowns import sampled_response
from arrayproof.synthesis.thinning.switches import Switches

_NEIGHBORS = 128
_WORK = 3e9  # products
_MOST_STEPS, _RESTART = 600, 40


def scorer(
    aim: Aim, model: ArrayModel, residual: Complexes | float
) -> tuple[Callable[[Complexes], Floats], float]:
    """`Aim.score` of weights (candidates, N), with `residual` (R, P) added to their fields; and its work."""
    samples, count = aim.samples, len(model.positions)
    coupled = model if isinstance(model, CoupledArray) else None
    response = coupled.uncoupled.response(*samples.angles) if coupled else sampled_response(model, samples)
    parts = [
        each.reshape(-1, count).T.astype(np.complex64) for each in np.split(response, samples.first_rows[1:])
    ]
    ramps = phase_ramp(model.positions, model.frequency, samples.shifts)

    def score(weights: Complexes) -> Floats:
        drives = [coupled.amplitudes(weights * ramp) if coupled else weights for ramp in ramps]
        fields = np.hstack(
            [drive.astype(np.complex64) @ part for drive, part in zip(drives, parts, strict=True)]
        )
        return aim.score(
            np.linalg.norm(fields.reshape(len(weights), *response.shape[:2]) + residual, axis=-1), weights
        )

    solving = len(ramps) * (count**3 + 60 * count**2) if coupled and coupled.removing else 0
    return score, response.size / 4 + 60 * len(response) + solving


def best_switches(
    score: Callable[[Floats], Floats],
    work: float,
    switches: Switches,
    starts: Floats,
    random: np.random.Generator,
    budget: Budget,
) -> Floats:
    """From the best of `starts`, (S, count): steps to the best new neighbor, and at times back."""
    scores = score(starts)
    x = best = starts[scores.argmin()]
    least, seen = scores.min(), {best.tobytes()}
    steps = int(np.clip(_WORK / (_NEIGHBORS * work), 20, _MOST_STEPS))
    for step in range(steps):
        near = _neighbors(best if step % _RESTART == 0 else x, switches, random)
        near = near[[each.tobytes() not in seen for each in near]]
        if budget.spent:
            break
        if len(near):
            scores = score(near)
            x = near[scores.argmin()]
            seen.add(x.tobytes())
            if scores.min() < least:
                best, least = x, scores.min()
        budget.record(np.inf, step / steps)
    return np.asarray(best)


def _neighbors(x: Floats, switches: Switches, random: np.random.Generator) -> Floats:
    """With one or two switches traded, or where the count is free, also with one turned."""
    near, rows = np.tile(x, (_NEIGHBORS, 1)), np.arange(_NEIGHBORS)
    for movers in (rows, rows[::3]):
        order = random.random((len(movers), len(x))) + near[movers]
        near[movers, order.argmax(axis=1)], near[movers, order.argmin(axis=1)] = 0, 1
    if switches.quotas is None:
        turned = rows[1::3], random.integers(len(x), size=len(rows[1::3]))
        near[rows[1::3]] = x
        near[turned] = 1 - near[turned]
    return np.unique(switches.repair(near, random), axis=0)

"""One second-order cone program on sampled directions. The only module that knows cvxpy.

Fields are relative to the beam, and the unknowns are scaled so that the untapered weights have norm 1.
"""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from arrayproof.design.errors import SolverError
from arrayproof.design.numeric import Complexes, Floats

SOLVERS: dict[str, dict[str, float]] = {
    "CLARABEL": {},
    "SCS": {"eps_abs": 1e-6, "eps_rel": 1e-6, "max_iters": 20_000},
}
LARGEST_NORM = 2.0  # 6 dB less gain than the untapered array: this bars superdirective weights


@dataclass(frozen=True)
class Level:
    """How low a region's field should be. Nothing is gained below `floor`.

    With a `limit`, that is binding and the margin to it is rewarded; without, the level is minimized.
    """

    floor: float
    limit: float | None = None
    worth: float = 1.0


@dataclass(frozen=True, eq=False)
class Bound:
    response: Complexes  # (directions, P, unknowns)
    level: Level
    scale: float  # about the level that will be reached


@dataclass(frozen=True, eq=False)
class Program:
    beam: Floats  # (rows, unknowns): the first row times x is 1, the others 0
    bounds: list[Bound]
    nonnegative: bool
    gain_worth: float


@dataclass(frozen=True, eq=False)
class Solution:
    unknowns: Floats
    levels: list[float]
    solver: str


def solve(program: Program) -> Solution | None:
    """None if the limits cannot be met."""
    import cvxpy as cp

    count = program.beam.shape[1]
    # Unknowns of order 1 suit the solvers' absolute tolerances.
    scaled = cp.Variable(count, nonneg=program.nonnegative)
    x, norm = scaled / np.sqrt(count), cp.Variable()
    constraints = [program.beam @ x == np.eye(len(program.beam))[0], cp.SOC(norm, x), norm <= LARGEST_NORM]
    cost = program.gain_worth * norm
    levels = cp.Variable(len(program.bounds))
    for index, bound in enumerate(program.bounds):
        level, floor = levels[index], bound.level.floor / bound.scale
        constraints.append(level >= floor)
        if bound.level.limit is None:
            cost += bound.level.worth * level
        else:
            limit = bound.level.limit / bound.scale
            # The root is steep at zero, so each limit gets some margin before any gets much.
            cost -= bound.level.worth * cp.sqrt((limit - level) / (limit - floor))
        if len(bound.response):
            fields = cp.vstack([rows @ x for rows in _real_rows(bound.response / bound.scale)])
            constraints.append(cp.SOC(level * np.ones(len(bound.response)), fields))
    problem = cp.Problem(cp.Minimize(cost), constraints)
    solver = _run(problem)
    if problem.status in cp.settings.INF_OR_UNB:
        return None
    unknowns = np.maximum(x.value, 0) if program.nonnegative else x.value
    reached = [float(level * bound.scale) for level, bound in zip(levels.value, program.bounds, strict=True)]
    return Solution(unknowns, reached, solver)


def _run(problem: Any) -> str:
    """The name of the first solver that comes to an answer."""
    import cvxpy as cp

    for solver, options in SOLVERS.items():
        try:
            with warnings.catch_warnings():
                # An inexact answer will do, since the caller checks it on the pattern itself.
                warnings.filterwarnings("ignore", "Solution may be inaccurate")
                warnings.filterwarnings("ignore", "invalid value encountered in (sqrt|power)")
                problem.solve(solver=solver, **options)
        except cp.SolverError:
            continue
        if problem.status != cp.USER_LIMIT:
            return solver
    raise SolverError(
        f"The convex solvers ({', '.join(SOLVERS)}) failed on this goal. "
        "Ask for shallower nulls or higher sidelobes, or update cvxpy."
    )


def _real_rows(response: Complexes) -> Floats:
    """The fewest real rows with the same norm in each direction, (rows, directions, unknowns).

    Identical elements share a polarization, which halves the rows.
    """
    rows = np.concatenate([response.real, response.imag], axis=1)
    strength, axes = np.linalg.eigh(rows @ rows.transpose(0, 2, 1))
    needed = max(int(np.sum(strength > 1e-13 * strength[:, -1:], axis=1).max()), 1)
    return (axes[:, :, -needed:].transpose(0, 2, 1) @ rows).transpose(1, 0, 2)

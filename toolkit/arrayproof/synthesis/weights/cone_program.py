"""One second-order cone program on sampled directions. The only module that knows cvxpy.

Fields are relative to the beam, and the unknowns are scaled so that the untapered weights have norm 1.
"""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from arrayproof.core.deadline import checkpoint, seconds_to_stop
from arrayproof.core.errors import SolverError
from arrayproof.core.memory import require_memory
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.synthesis.weights.interior_point import Cones, NoAnswerError, minimize
from arrayproof.synthesis.weights.parameters import LinearBasis

SOLVERS: dict[str, dict[str, float]] = {
    "CLARABEL": {},
    "SCS": {"eps_abs": 1e-6, "eps_rel": 1e-6, "max_iters": 20_000},
}
_TIME_LIMITS = {"CLARABEL": "time_limit", "SCS": "time_limit_secs"}
_SPARSE_BYTES = 250  # for each coefficient, in cvxpy and its solver
LARGEST_NORM = 2.0  # 6 dB less gain than the untapered array: this bars superdirective weights
REFLECTION_PENALTY = 100.0
CHANGE_PENALTY = 3.0
DENSE_FROM = 40  # unknowns


@dataclass(frozen=True)
class LevelTarget:
    """How low a region's field should be. Nothing is gained below `floor`.

    With a `limit`, that is binding and the margin to it is rewarded; without, the level is minimized.
    """

    floor: float
    limit: float | None = None
    priority: float = 1.0  # its share in the cost


@dataclass(frozen=True, eq=False)
class FieldBound:
    response: Complexes  # (directions, P, unknowns)
    level: LevelTarget
    scale: float  # about the level that will be reached


@dataclass(frozen=True, eq=False)
class ConeProgram:
    beam: Floats  # (rows, unknowns): the first row times x is 1, the others 0
    bounds: list[FieldBound]
    parameters: LinearBasis
    gain_cost: float  # the cost of the weights' norm
    reflection: Floats | None = None  # (rows, unknowns): the first times x should exceed the others' norm
    change: Floats | None = None  # (rows, unknowns + 1): the norm of this times (x, 1) costs CHANGE_PENALTY


@dataclass(frozen=True, eq=False)
class ConeSolution:
    unknowns: Floats
    levels: list[float]
    solver: str


def solve(program: ConeProgram) -> ConeSolution | None:
    """None if the limits cannot be met."""
    count = program.beam.shape[1]
    cost, cones = _conic_form(program)
    # Symmetry turns some of the beam's rows into zeros.
    left, sizes, right = np.linalg.svd(program.beam, full_matrices=False)
    rank = sizes > 1e-7 * sizes[0]
    if np.linalg.norm(left[0, rank]) < 1 - 1e-6:
        return None
    equal_rows = np.pad(right[rank], ((0, 0), (0, len(cost) - count)))
    equal = equal_rows, left[0, rank] / sizes[rank] * np.sqrt(count)
    try:
        x, solver = (minimize_with_cvxpy if count < DENSE_FROM else _dense)(cost, cones, *equal)
    except NoAnswerError:
        x, solver = minimize_with_cvxpy(cost, cones, *equal)
    if x is None:
        return None
    levels = x[count + 3 :: 2]
    reached = [float(level * bound.scale) for level, bound in zip(levels, program.bounds, strict=True)]
    return ConeSolution(x[:count] / np.sqrt(count), reached, solver)


def _conic_form(program: ConeProgram) -> tuple[Floats, list[Cones]]:
    """The variables are x, its norm, the excess reflection, the change, and each bound's level and margin."""
    count = program.beam.shape[1]
    size = count + 3 + 2 * len(program.bounds)
    norm, excess, change, *others = np.eye(size - count, size, count)

    def of_x(rows: Floats) -> Floats:
        # Unknowns of order 1 suit the solvers' absolute tolerances.
        return np.pad(rows / np.sqrt(count), [(0, 0)] * (rows.ndim - 1) + [(0, size - count)])

    def homogeneous(rows: Floats) -> Cones:
        return Cones(rows, np.zeros(rows.shape[:2]))

    cost = program.gain_cost * norm + REFLECTION_PENALTY * excess + CHANGE_PENALTY * change
    cones = [homogeneous(np.vstack([norm, of_x(np.diag(program.parameters.lengths))])[None])]
    if program.reflection is not None:
        rows = of_x(program.reflection)
        rows[0] += excess
        cones.append(homogeneous(rows[None]))
    if program.change is not None:
        rows = np.vstack([change, of_x(program.change[:, :-1])])
        cones.append(Cones(rows[None], np.append(0, program.change[:, -1])[None]))
    linear = [(-norm, LARGEST_NORM), (excess, 0.0), (change, 0.0)]
    linear += [(row / np.abs(row).max(), 0.0) for row in of_x(program.parameters.nonnegative) if row.any()]
    for bound, level, margin in zip(program.bounds, others[::2], others[1::2], strict=True):
        checkpoint()
        floor = bound.level.floor / bound.scale
        linear.append((level, -floor))
        if bound.level.limit is None:
            cost = cost + bound.level.priority * level + margin
            linear.append((margin, 0.0))
        else:
            # margin^2 <= the share of the way from the limit to the floor. The root is steep at zero, so
            # each limit gets some margin before any gets much.
            limit = bound.level.limit / bound.scale
            slope, share = -level / (limit - floor), limit / (limit - floor)
            cones.append(Cones(np.array([[slope, slope, 2 * margin]]), np.array([[share + 1, share - 1, 0]])))
            cost = cost - bound.level.priority * margin
        if len(bound.response):
            fields = of_x(_real_rows(bound.response / bound.scale))
            cones.append(homogeneous(np.hstack([np.broadcast_to(level, (len(fields), 1, size)), fields])))
    rows, offsets = (np.array(part)[:, None] for part in zip(*linear, strict=True))
    return cost, [*cones, Cones(rows, offsets)]


def _dense(
    cost: Floats, cones: list[Cones], equal_rows: Floats, equal_to: Floats
) -> tuple[Floats | None, str]:
    return minimize(cost, cones, equal_rows, equal_to), "dense interior point"


def minimize_with_cvxpy(
    cost: Floats, cones: list[Cones], equal_rows: Floats, equal_to: Floats
) -> tuple[Floats | None, str]:
    checkpoint()
    import cvxpy as cp

    entries = sum(int(np.count_nonzero(cone.rows)) for cone in cones)
    require_memory(_SPARSE_BYTES * entries, f"{entries:,} coefficients", "Use fewer elements, cuts or nulls.")
    x = cp.Variable(len(cost))
    constraints: list[Any] = [equal_rows @ x == equal_to]
    for cone in cones:
        checkpoint()
        count, rows, _ = cone.rows.shape
        y = cp.reshape(
            cone.rows.reshape(count * rows, -1) @ x + cone.offset.ravel(), (count, rows), order="C"
        )
        constraints.append(y >= 0 if rows == 1 else cp.SOC(y[:, 0], y[:, 1:], axis=1))
    problem = cp.Problem(cp.Minimize(cost @ x), constraints)
    solver = _run(problem)
    return None if problem.status in cp.settings.INF_OR_UNB else x.value, solver


def _run(problem: Any) -> str:
    """The name of the first solver that comes to an answer."""
    import cvxpy as cp

    for solver, options in SOLVERS.items():
        try:
            checkpoint()
            with warnings.catch_warnings():
                # An inexact answer will do, since the caller checks it on the pattern itself.
                warnings.filterwarnings("ignore", "Solution may be inaccurate")
                left = seconds_to_stop()
                hurry = {_TIME_LIMITS[solver]: left} if left and solver in _TIME_LIMITS else {}
                problem.solve(solver=solver, **options, **hurry)
        except cp.SolverError:
            continue
        checkpoint()
        if problem.status != cp.USER_LIMIT:
            return solver
    raise SolverError(
        f"The convex solvers ({', '.join(SOLVERS)}) failed on this goal. "
        "Ask for shallower nulls or higher sidelobes, or update cvxpy."
    )


def _real_rows(response: Complexes) -> Floats:
    """The fewest real rows with the same norm in each direction, (directions, rows, unknowns).

    Identical elements share a polarization, which halves the rows.
    """
    rows = np.concatenate([response.real, response.imag], axis=1)
    strength, axes = np.linalg.eigh(rows @ rows.transpose(0, 2, 1))
    needed = max(int(np.sum(strength > 1e-13 * strength[:, -1:], axis=1).max()), 1)
    return axes[:, :, -needed:].transpose(0, 2, 1) @ rows

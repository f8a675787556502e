"""One second-order cone program on sampled directions.

Fields are relative to the beam, and the unknowns are scaled so that the untapered weights have norm 1.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from arrayproof.core.deadline import checkpoint
from arrayproof.core.memory import require_memory
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.synthesis.weights.cone_solvers import ConicForm, minimize
from arrayproof.synthesis.weights.parameters import LinearBasis

_SPARSE_BYTES = 160  # for each coefficient, here and in the solver
LARGEST_NORM = 2.0  # 6 dB less gain than the untapered array: this bars superdirective weights
REFLECTION_PENALTY = 100.0
CHANGE_PENALTY = 3.0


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
    """A limit on the field's magnitude in some directions."""

    response: Complexes  # (directions, P, unknowns)
    level: LevelTarget
    scale: float  # about the level that will be reached


@dataclass(frozen=True, eq=False)
class ConeProgram:
    """The second-order cone program for weights that keep fields under their bounds."""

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
    # Symmetry turns some of the beam's rows into zeros.
    left, sizes, right = np.linalg.svd(program.beam, full_matrices=False)
    rank = sizes > 1e-7 * sizes[0]
    if np.linalg.norm(left[0, rank]) < 1 - 1e-6:
        return None
    x, solver = minimize(_conic_form(program, right[rank], left[0, rank] / sizes[rank] * np.sqrt(count)))
    if x is None:
        return None
    levels = x[count + 3 :: 2]
    reached = [float(level * bound.scale) for level, bound in zip(levels, program.bounds, strict=True)]
    return ConeSolution(x[:count] / np.sqrt(count), reached, solver)


def _conic_form(program: ConeProgram, equal_rows: Floats, equal_to: Floats) -> ConicForm:
    """The variables are x, its norm, the excess reflection, the change, and each bound's level and margin."""
    count = program.beam.shape[1]
    size = count + 3 + 2 * len(program.bounds)
    norm, excess, change, *others = np.eye(size - count, size, count)

    def of_x(rows: Floats) -> Floats:
        # Unknowns of order 1 suit the solvers' absolute tolerances.
        return np.pad(rows / np.sqrt(count), [(0, 0)] * (rows.ndim - 1) + [(0, size - count)])

    cones: list[tuple[sparse.csr_matrix, Floats]] = []

    def add_cones(rows: Floats, offsets: Floats | float = 0.0) -> None:
        """For each of M cones, y = rows @ x + offsets has y[0] >= |y[1:]|. `rows` is (M, Q, size)."""
        cones.append((sparse.csr_matrix(rows.reshape(-1, size)), np.zeros(rows.shape[:2]) + offsets))

    cost = program.gain_cost * norm + REFLECTION_PENALTY * excess + CHANGE_PENALTY * change
    add_cones(np.vstack([norm, of_x(np.diag(program.parameters.lengths))])[None])
    if program.reflection is not None:
        rows = of_x(program.reflection)
        rows[0] += excess
        add_cones(rows[None])
    if program.change is not None:
        rows = np.vstack([change, of_x(program.change[:, :-1])])
        add_cones(rows[None], np.append(0, program.change[:, -1])[None])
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
            add_cones(np.array([[slope, slope, 2 * margin]]), np.array([[share + 1, share - 1, 0]]))
            cost = cost - bound.level.priority * margin
        if len(bound.response):
            fields = of_x(_real_rows(bound.response / bound.scale))
            add_cones(np.hstack([np.broadcast_to(level, (len(fields), 1, size)), fields]))
    linear_rows, offsets = zip(*linear, strict=True)
    flat = sparse.csr_matrix(np.vstack([np.pad(-equal_rows, ((0, 0), (0, size - count))), *linear_rows]))
    entries = flat.nnz + sum(block.nnz for block, _ in cones)
    require_memory(_SPARSE_BYTES * entries, f"{entries:,} coefficients", "Use fewer elements, cuts or nulls.")
    matrix = -sparse.vstack([flat, *(block for block, _ in cones)], format="csc")
    constants = np.concatenate([equal_to, offsets, *(each.ravel() for _, each in cones)])
    cone_sizes = [len(cone) for _, each in cones for cone in each]
    return ConicForm(cost, matrix, constants, len(equal_to), len(linear), cone_sizes)


def _real_rows(response: Complexes) -> Floats:
    """The fewest real rows with the same norm in each direction, (directions, rows, unknowns).

    Identical elements share a polarization, which halves the rows.
    """
    rows = np.concatenate([response.real, response.imag], axis=1)
    strength, axes = np.linalg.eigh(rows @ rows.transpose(0, 2, 1))
    needed = max(int(np.sum(strength > 1e-13 * strength[:, -1:], axis=1).max()), 1)
    return axes[:, :, -needed:].transpose(0, 2, 1) @ rows

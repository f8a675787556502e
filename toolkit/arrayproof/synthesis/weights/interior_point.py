"""A primal-dual interior-point method for cone programs whose matrices are dense.

Clarabel factors a sparse system with a row for every constraint. Here each step is one matrix product and
a Cholesky factor of the size of the unknowns. The steps are Mehrotra's, with Nesterov-Todd scaling
(Vandenberghe, "The CVXOPT linear and quadratic cone program solvers", 2010).
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from arrayproof.core.blocks import blocks
from arrayproof.core.deadline import checkpoint
from arrayproof.core.numeric import Floats

_STEPS = 60
ACCURACY = 1e-7
_USABLE = 1e-5
_BLOCK_PRODUCTS = 5e9
_FIRST_GAP = 30.0  # of every cone alike, and as large as the costs: a lower one doubles the steps


@dataclass(frozen=True, eq=False)
class Cones:
    """For each of M cones, y = rows @ x + offset has y[0] >= |y[1:]|. With one row, that is y >= 0."""

    rows: Floats  # (M, Q, K)
    offset: Floats  # (M, Q)


class NoAnswerError(ArithmeticError):
    """The method found neither a solution nor proof that there is none."""


def minimize(cost: Floats, cones: list[Cones], equal_rows: Floats, equal_to: Floats) -> Floats | None:
    """The x of least `cost @ x`, or None if no x is feasible. `equal_rows` must be independent."""
    x, y = np.linalg.lstsq(equal_rows, equal_to)[0], np.zeros(len(equal_to))
    slacks, duals = [], []
    for cone in cones:
        slack = cone.rows @ x + cone.offset
        slack[:, 0] = np.maximum(slack[:, 0], 1.5 * np.linalg.norm(slack[:, 1:], axis=1) + 1)
        slacks.append(slack)
        duals.append(_identity(slack) * _FIRST_GAP / slack[:, :1])
    degree = sum(len(slack) for slack in slacks)
    best, least = x, np.inf
    for _ in range(_STEPS):
        misses = [cone.rows @ x + cone.offset - slack for cone, slack in zip(cones, slacks, strict=True)]
        pull = equal_rows.T @ y + sum(np.tensordot(z, c.rows, 2) for c, z in zip(cones, duals, strict=True))
        gap = sum(np.vdot(slack, dual) for slack, dual in zip(slacks, duals, strict=True))
        error = max(gap, np.abs(cost - pull).max(), *(np.abs(miss).max() for miss in misses))
        if error < least:
            best, least = x, float(error)
        bound = equal_to @ y - sum(np.vdot(c.offset, z) for c, z in zip(cones, duals, strict=True))
        if bound > 1e3 and np.linalg.norm(pull) < 1e-6 * bound:
            return None
        if error < ACCURACY:
            break
        try:
            with np.errstate(invalid="raise", divide="raise", over="raise"):
                newton = _Newton(cones, slacks, duals, misses, equal_rows)
                residuals = pull - cost, equal_to - equal_rows @ x
                _, _, ds, dz, reach = newton.step(*residuals, [-point for point in newton.points])
                center = (1 - min(reach, 1)) ** 3 * gap / degree
                wanted = [
                    _quotient(center * _identity(point) - _product(a, b), point) - point
                    for point, a, b in zip(newton.points, ds, dz, strict=True)
                ]
                dx, dy, ds, dz, reach = newton.step(*residuals, wanted)
        except (LinAlgError, FloatingPointError):
            break
        length = min(0.99 * reach, 1)
        x, y = x + length * dx, y + length * dy
        for index, scaling in enumerate(newton.scalings):
            slacks[index] = slacks[index] + length * scaling.times(ds[index])
            duals[index] = duals[index] + length * scaling.divide(dz[index])
    if least > _USABLE:
        raise NoAnswerError
    return best.astype(float)


class _Scaling:
    """The symmetric W with W dual = slack / W, for each cone."""

    def __init__(self, slack: Floats, dual: Floats) -> None:
        sizes = [np.sqrt(_hyperbolic(v, v))[:, None] for v in (slack, dual)]
        s, z = slack / sizes[0], dual / sizes[1]
        self._signs = 2 * _identity(slack)[0] - 1
        middle = (s + self._signs * z) / np.sqrt(2 + 2 * np.sum(s * z, axis=1, keepdims=True))
        self._axis = (middle + _identity(slack)) / np.sqrt(2 * middle[:, :1] + 2)
        self._size = np.sqrt(sizes[0] / sizes[1])

    def times(self, v: Floats) -> Floats:
        return self._size * (2 * self._axis * np.sum(self._axis * v, axis=1, keepdims=True) - self._signs * v)

    def divide(self, v: Floats) -> Floats:
        return self.divide_rows(v[..., None])[..., 0]

    def divide_rows(self, rows: Floats) -> Floats:
        checkpoint()
        axis = self._signs * self._axis
        result = (2 * axis / self._size)[..., None] * (axis[:, None] @ rows)
        result -= (self._signs / self._size)[..., None] * rows
        return result


class _Newton:
    """One factored linear system. Steps of the slacks and duals are in scaled coordinates."""

    def __init__(
        self,
        cones: list[Cones],
        slacks: list[Floats],
        duals: list[Floats],
        misses: list[Floats],
        equal: Floats,
    ) -> None:
        self.scalings = [_Scaling(*pair) for pair in zip(slacks, duals, strict=True)]
        self.points = [w.times(dual) for w, dual in zip(self.scalings, duals, strict=True)]
        self._misses = [w.divide(miss) for w, miss in zip(self.scalings, misses, strict=True)]
        self._rows = [
            w.divide_rows(cone.rows).reshape(-1, equal.shape[1])
            for w, cone in zip(self.scalings, cones, strict=True)
        ]
        normal = np.zeros((equal.shape[1], equal.shape[1]))
        for rows in self._rows:
            for block in blocks(len(rows), normal.size, _BLOCK_PRODUCTS):
                normal += rows[block].T @ rows[block]
        normal[np.diag_indices_from(normal)] *= 1 + 1e-14
        self._factor = cho_factor(normal, check_finite=False)
        self._equal, self._through = equal, cho_solve(self._factor, equal.T, check_finite=False)

    def step(
        self, dual_miss: Floats, equal_miss: Floats, sums: list[Floats]
    ) -> tuple[Floats, Floats, list[Floats], list[Floats], float]:
        """The step with ds + dz = `sums`, and how many of its lengths stay inside the cones."""
        parts = list(zip(self._rows, self._misses, sums, strict=True))
        right = dual_miss + sum((total - miss).ravel() @ rows for rows, miss, total in parts)
        free = cho_solve(self._factor, right, check_finite=False)
        dy = np.linalg.solve(self._equal @ self._through, equal_miss - self._equal @ free)
        dx = free + self._through @ dy
        ds = [(rows @ dx).reshape(miss.shape) + miss for rows, miss, _ in parts]
        dz = [total - step for total, step in zip(sums, ds, strict=True)]
        return dx, dy, ds, dz, min(_reach(*pair) for pair in zip(self.points * 2, ds + dz, strict=True))


def _identity(like: Floats) -> Floats:
    return np.broadcast_to(np.eye(1, like.shape[1]), like.shape)


def _hyperbolic(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 0] - np.sum(a[:, 1:] * b[:, 1:], axis=1)


def _product(a: Floats, b: Floats) -> Floats:
    return np.column_stack([np.sum(a * b, axis=1), a[:, :1] * b[:, 1:] + b[:, :1] * a[:, 1:]])


def _quotient(c: Floats, a: Floats) -> Floats:
    """The b whose product with a is c."""
    first = (_hyperbolic(a, c) / _hyperbolic(a, a))[:, None]
    return np.hstack([first, (c[:, 1:] - first * a[:, 1:]) / a[:, :1]])


def _reach(point: Floats, step: Floats) -> float:
    size = np.sqrt(_hyperbolic(point, point))[:, None]
    unit, step = point / size, step / size
    along = _hyperbolic(unit, step)
    across = step[:, 1:] - ((along + step[:, 0]) / (unit[:, 0] + 1))[:, None] * unit[:, 1:]
    return 1 / max(float((np.linalg.norm(across, axis=1) - along).max()), 1e-12)

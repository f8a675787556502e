"""The weights as a linear function of real unknowns, where the controls allow that."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from arrayproof.core.memory import require_memory
from arrayproof.core.numeric import Complexes, Floats, Ints
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.weights.symmetry import Symmetry


def is_linear(controls: Controls) -> bool:
    """Whether the allowed weights, at any overall scale, form a convex cone."""
    if len(controls.amplitudes) != 1:
        return False
    if not len(controls.phases):
        return True
    unlimited = np.where(controls.is_phase, np.isinf(controls.low), controls.low == 0)
    return bool(unlimited.all() and controls.free.all())


@dataclass(frozen=True, eq=False)
class LinearBasis:
    """weights = basis @ x, up to scale. The columns are orthogonal over the reals, of length 1 or 0."""

    basis: sparse.csc_array  # (N, K)
    nonnegative: Floats  # (rows, K): these rows times x must not be negative
    scale: Floats | None  # (K,): this times x is the size of an amplitude of 1; None if any size will do

    @classmethod
    def of(cls, controls: Controls, symmetries: list[Symmetry]) -> "LinearBasis":
        """`controls` must be linear."""
        unknown = controls.amplitudes[0]
        names, firsts = np.unique(unknown, return_index=True)
        ties = [(firsts[np.searchsorted(names, unknown)], False)]
        ties += [(symmetry.image, symmetry.conjugate) for symmetry in symmetries]
        real = _columns(controls.base * controls.free, [(image, False) for image, _ in ties])
        require_memory(
            60 * real.shape[1] ** 2,
            f"{real.shape[1]:,} unknowns",
            "Use fewer elements, `symmetric`, `outer`, or a taper in [excitation] in place of [synthesis].",
        )
        if len(controls.phases):
            # Under `symmetric`, opposites are conjugate, and an element that is its own opposite is real.
            signs = controls.signs[0]
            odd = ties[1:] if (signs == 1).all() else [*ties[1:], (_opposites(unknown), True)]
            basis = sparse.hstack([real, _columns(1j * controls.base, odd)], format="csc")
            center = (basis[signs == 0].toarray() / controls.base[signs == 0, None]).real
            return cls(basis, center, None)
        low, high, count = controls.low[0], controls.high[0], real.shape[1]
        if controls.free.all() and low == 0:
            return cls(real, np.eye(count), None)
        kept = controls.base * ~controls.free
        length = float(np.linalg.norm(kept)) or np.sqrt(len(kept))
        basis = sparse.hstack([real, sparse.csc_array(kept[:, None] / length)], format="csc")
        amplitudes = np.eye(count, count + 1) * abs(real).max(axis=0).toarray().reshape(-1, 1)
        scale = np.eye(count + 1)[-1] / length
        return cls(basis, np.vstack([amplitudes - low * scale, high * scale - amplitudes]), scale)

    @property
    def lengths(self) -> Floats:
        """Of the columns, (K,): the weights' norm is that of lengths * x."""
        return np.sqrt(abs(self.basis).power(2).sum(axis=0))

    def unknowns(self, controls: Controls, x: Floats) -> Floats:
        """The same weights as settings of the controls."""
        taper = (self.basis @ x)[controls.free] / controls.base[controls.free]
        size = np.abs(taper).max() / controls.high[0] if self.scale is None else self.scale @ x
        settings = np.zeros(len(controls.low) + 1)
        amplitudes = np.abs(taper) / size
        amplitudes[amplitudes < 1e-7] = 0  # what an interior-point solver leaves of a zero
        for indices, signs in zip(controls.phases, controls.signs, strict=True):
            settings[indices[controls.free]] = signs[controls.free] * np.angle(taper)
        settings[controls.amplitudes[0][controls.free]] = amplitudes
        return np.clip(settings[:-1], controls.low, controls.high)


def _columns(values: Complexes, ties: list[tuple[Ints, bool]]) -> sparse.csc_array:
    """A unit column for each set of elements that `ties` joins, with a change of sign where one says so."""
    count = len(values)
    # Node n stands for +x[n], and node count + n for -x[n].
    nodes = np.arange(2 * count)
    ends = [
        nodes,
        *((np.append(image, image + count) + count * flips) % (2 * count) for image, flips in ties),
    ]
    links = sparse.coo_array((np.ones(len(ends) * len(nodes)), (np.tile(nodes, len(ends)), np.hstack(ends))))
    plus, minus = connected_components(links, directed=False)[1].reshape(2, count)
    entries = values * np.sign(minus - plus)
    used = np.flatnonzero(entries)
    _, column, sizes = np.unique(np.minimum(plus, minus)[used], return_inverse=True, return_counts=True)
    return sparse.csc_array((entries[used] / np.sqrt(sizes[column]), (used, column)), (count, len(sizes)))


def _opposites(unknown: Ints) -> Ints:
    """The other element with the same unknown, or the element itself."""
    own = np.arange(len(unknown))
    sums, sizes = np.bincount(unknown, own).astype(int), np.bincount(unknown)
    return np.where(sizes[unknown] == 2, sums[unknown] - own, own)

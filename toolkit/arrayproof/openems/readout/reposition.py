"""Undoing, in the far field, the fraction of a cell by which the mesh moved each patch."""

import numpy as np

from arrayproof.core.numeric import Complexes, Floats
from arrayproof.patterns.models.series import unit_vectors

_RIDGE = 1e-3  # closely spaced patches have combinations that hardly radiate
_CHUNK_VALUES = 2_000_000


def reposition(samples: Complexes, theta: Floats, phi: Floats, meshed: Floats, true: Floats) -> Complexes:
    """The far field (theta, phi, 2) with the patches at `true`, not `meshed` (both k times (N, 2)).

    A least-squares fit shares the field out among patch-like sources, and each share is moved. What
    the fit misses stays where it is, so the error left is the product of two small ones.
    """
    theta, phi = np.meshgrid(theta, phi, indexing="ij")
    element = np.stack([np.sin(phi), np.cos(phi)], axis=-1) * np.cos(theta / 2)[..., None] ** 4
    directions = unit_vectors(theta, phi)[..., :2].reshape(-1, 2)
    weight = (np.sin(theta) * np.sum(element**2, axis=-1)).ravel()
    projected = (np.sin(theta) * np.sum(element * samples, axis=-1)).ravel()
    chunks = np.array_split(np.arange(len(directions)), 1 + len(directions) * len(true) // _CHUNK_VALUES)

    normal = _RIDGE * weight.sum() * np.eye(len(true), dtype=complex)
    overlap = np.zeros(len(true), complex)
    for chunk in chunks:
        phases = np.exp(1j * directions[chunk] @ meshed.T)
        normal += (phases.conj().T * weight[chunk]) @ phases
        overlap += phases.conj().T @ projected[chunk]
    shares = np.linalg.solve(normal, overlap)
    change = np.concatenate(
        [
            (np.exp(1j * directions[chunk] @ true.T) - np.exp(1j * directions[chunk] @ meshed.T)) @ shares
            for chunk in chunks
        ]
    )
    return samples + element * change.reshape(*theta.shape, 1)

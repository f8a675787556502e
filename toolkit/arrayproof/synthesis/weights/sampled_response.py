"""A model's fields at chosen points, relative to its beam: what gradient and discrete steps work on."""

import numpy as np

from arrayproof.core.deadline import checkpoint
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.patterns.sky import visible
from arrayproof.synthesis.weights.constraints import ConstraintSampler
from arrayproof.synthesis.weights.regions import Regions
from arrayproof.synthesis.weights.size import check_responses

_BESIDE = 0.04  # lobes from the steering direction


class SampledResponse:
    """`rows @ weights` is the field at each point, then at the beam for each shift of the scan."""

    def __init__(self, sampler: ConstraintSampler, points: list[Floats]) -> None:
        self.region = np.repeat(np.arange(len(points)), [len(part) for part in points])
        joined = np.vstack(points)
        shifts, index = np.unique(np.append(joined[:, 2], 0.0), return_inverse=True)
        self.beam_of, self.own_beam = len(joined) + index[:-1], len(joined) + index[-1]
        every = np.vstack([joined, sampler.beam_points(shifts)])
        check_responses(len(every), len(sampler.untapered), 3)
        parts = [_fewest(sampler.response(every[block])) for block in sampler.blocks(every)]
        self.polarizations = max(part.shape[1] for part in parts)
        check_responses(len(every), len(sampler.untapered), 3 * self.polarizations)
        rows = np.zeros((len(every), self.polarizations, len(sampler.untapered)), complex)
        for block, part in zip(sampler.blocks(every), parts, strict=True):
            rows[block, : part.shape[1]] = part
        self.rows: Complexes = rows.reshape(-1, len(sampler.untapered))
        self.gain = sampler.gain

    def magnitudes(self, fields: Complexes) -> Floats:
        """(rows, ...) -> (points and beams, ...)."""
        checkpoint()
        power = fields.real**2 + fields.imag**2
        return np.sqrt(power.reshape(-1, self.polarizations, *fields.shape[1:]).sum(axis=1) + 1e-60)


def beside_beam(regions: Regions) -> Floats:
    """Points around the steering direction. While none is above it, the beam's peak lies between them."""
    aperture = regions.aperture
    steps = np.diag(aperture.lobes) if aperture.axis is None else aperture.lobe * aperture.axis[None]
    uv = visible(regions.steer + _BESIDE * np.vstack([steps, -steps]))
    return np.column_stack([uv, np.zeros(len(uv))])


def _fewest(response: Complexes) -> Complexes:
    """Identical elements share a polarization, so that one row gives the whole field."""
    strength, axes = np.linalg.eigh(response @ response.conj().transpose(0, 2, 1))
    if (strength[:, :-1] > 1e-13 * strength[:, -1:]).any():
        return response
    return axes[:, :, -1:].conj().transpose(0, 2, 1) @ response

"""The part of a model that one openEMS process solves: all of it, or one half behind a wall.

On a mirror-symmetric board any drive is an even part plus an odd part. The even one has a magnetic wall in
the plane of symmetry, and the odd one an electric wall. Each half obeys the whole mesh's own difference
equations, so their sum is the whole model's solution to rounding.
"""

from dataclasses import dataclass, replace

import numpy as np

from arrayproof.core.numeric import Floats, Ints
from arrayproof.openems.model.build import Model
from arrayproof.openems.model.symmetry import mirror_ports

# openEMS's magnetic wall lies midway between its outer two lines, so a wall on a line needs another this
# near. The cell between them holds no field, and does not bound the time step. Meters.
_SLIVER = 2e-8
_NEGLIGIBLE = 1e-6  # of the largest pulse


@dataclass(frozen=True, eq=False)
class Domain:
    """Lines are numbered as in the whole mesh."""

    parity: int  # as in `Model`
    x_lines: Floats  # those that openEMS gets, in meters
    first_dumped: int  # the first line of which it holds the fields
    first_free: int  # the first on which the field along z may be other than zero
    images: Ints  # each port's mirror image
    ports: Ints  # those that it has
    shares: Floats  # of each line's cell that lies in it
    amplitudes: Floats  # (3, all ports), as `Model.pulse_amplitudes`
    wall_in_cell: bool  # an electric wall that stands midway between two lines

    @classmethod
    def of(cls, model: Model) -> "Domain":
        x, parity, pulses = model.mesh.x, model.parity, model.pulse_amplitudes()
        ports, shares = np.arange(len(x.feeds)), np.ones(len(x.lines))
        if not parity:
            return cls(0, x.lines, 0, 0, ports, ports, shares, pulses, wall_in_cell=False)
        images = mirror_ports(model)
        assert images is not None
        middle, on_line = divmod(len(x.lines), 2)
        first_dumped, first_free = middle - 1 + on_line, middle + (on_line and parity < 0)
        lines, shares[:first_free] = x.lines[first_dumped:], 0
        if on_line and parity > 0:
            lines, shares[middle] = np.append(lines[0] - _SLIVER, lines), 0.5
        own = x.feeds >= first_free
        pulses = np.round(own * (pulses + parity * pulses[:, images]) / 2, 7) + 0.0
        in_cell = parity < 0 and not on_line
        return cls(parity, lines, first_dumped, first_free, images, ports[own], shares, pulses, in_cell)


def parts_of(model: Model) -> list[Model]:
    """What must be solved for the model: itself, or each half that its drive excites."""
    if not model.may_halve or mirror_ports(model) is None:
        return [model]
    halves = (replace(model, parity=parity) for parity in (1, -1))
    return [half for half in halves if np.abs(Domain.of(half).amplitudes).max() > _NEGLIGIBLE]

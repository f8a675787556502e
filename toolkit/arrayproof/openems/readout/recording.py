"""What a run recorded, as of the whole model: each half's files are mirrored, and the halves added."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from arrayproof.core.errors import SolverError
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.openems.model.build import Model
from arrayproof.openems.model.domain import Domain
from arrayproof.openems.model.model_file import current_probes, voltage_probe
from arrayproof.openems.model.surface import (
    FACES,
    LEFT_FACE,
    RIGHT_FACE,
    SUBSTRATE_DUMP,
    Face,
    substrate_coordinates,
)
from arrayproof.openems.readout.dumps import read_history, read_probe, read_spectra

_FIELD_CHANNELS = 200


class Recording:
    """The files in each of `folders` are of the model in `parts`, as `parts_of` gives them."""

    def __init__(self, folders: Sequence[Path], parts: Sequence[Model]) -> None:
        self.model = parts[0]
        self._parts = list(zip(folders, map(Domain.of, parts), strict=True))

    def port_signals(self) -> tuple[Floats, Floats, float]:
        """Voltages and currents (T, ports), and by how much the current samples are later."""
        model = self.model
        signals, delay = np.zeros((2, model.samples, len(model.lumped))), 0.0
        for folder, domain in self._parts:
            for port in domain.ports:
                times, voltage = read_probe(folder / voltage_probe(port), model.samples)
                layers = [read_probe(folder / name, model.samples) for name in current_probes(model, port)]
                later, current = np.mean(layers, axis=0)
                if not np.allclose(
                    times, np.arange(model.samples) * model.sample_interval, rtol=1e-6, atol=0
                ):
                    raise SolverError("openEMS sampled the ports at other times than the model asks for.")
                # A port in the plane of symmetry carries half of its current on either side.
                both = np.array([voltage, current / domain.shares[model.mesh.x.feeds[port]]])
                signals[..., port] += both
                if domain.images[port] != port:
                    signals[..., domain.images[port]] += domain.parity * both
                delay = float(later[0] - times[0])
        if not np.isfinite(signals).all():
            raise SolverError("The openEMS run diverged: its port signals are not finite.")
        if not signals[0].any():
            raise SolverError("The openEMS run excited nothing: every port voltage is zero.")
        return signals[0], signals[1], delay

    def field_history(self) -> Floats:
        """Some signals from above the board, (T, channels)."""
        name, channels = FACES[-1].dump_name(magnetic=False), _FIELD_CHANNELS // len(self._parts)
        return np.hstack(
            [read_history(folder / f"{name}.h5", self.model.samples, channels) for folder, _ in self._parts]
        )

    def on_face(self, face: Face, weights: Complexes, frequencies: Floats, *, magnetic: bool) -> Complexes:
        """`weights` (F, T) applied to the field on a face: (F, 3, x, y, z), true in the face's plane."""
        mesh, total = self.model.mesh, np.zeros((), complex)
        for folder, domain in self._parts:
            mirrored = bool(domain.parity) and face == LEFT_FACE
            dumped = RIGHT_FACE if mirrored else face
            coordinates = dumped.dump_coordinates(mesh, magnetic=magnetic, from_line=domain.first_dumped)
            path = folder / f"{dumped.dump_name(magnetic=magnetic)}.h5"
            spectra = read_spectra(path, coordinates, weights, frequencies)
            if mirrored:
                spectra *= -domain.parity if magnetic else domain.parity
            elif face.normal != 0:
                spectra = _unfolded(spectra, domain, mesh.x.box[0], magnetic=magnetic)
            total = total + spectra
        return total

    def in_substrate(self, weights: Complexes) -> Complexes:
        """`weights` (T,) applied to E in the substrate, at the design frequency: (3, x, y, z)."""
        mesh, frequency, total = self.model.mesh, np.array([self.model.frequency]), np.zeros((), complex)
        for folder, domain in self._parts:
            coordinates = substrate_coordinates(mesh, domain.first_dumped)
            spectra = read_spectra(folder / f"{SUBSTRATE_DUMP}.h5", coordinates, weights[None], frequency)
            total = total + _unfolded(spectra, domain, mesh.x.board[0], magnetic=False)[0]
        return total


def _unfolded(spectra: Complexes, domain: Domain, first: int, *, magnetic: bool) -> Complexes:
    """A half's dump, (F, 3, x, y, z), continued by its mirror image down to the line `first`."""
    if not domain.parity:
        return spectra
    start = domain.first_dumped - first
    whole = np.pad(spectra, [(0, 0), (0, 0), (start, 0), (0, 0), (0, 0)])
    if domain.wall_in_cell and not magnetic:
        whole[:, 0, start] *= 2  # its cell was squeezed
    count = whole.shape[2]
    for component in range(3):
        # Hx, Ey and Ez stand on the lines and have the drive's parity. The others stand between them.
        field, between = whole[:, component], (component == 0) != magnetic
        left = np.arange((count - between) // 2)
        field[:, left] = (-domain.parity if between else domain.parity) * field[:, count - 1 - between - left]
    return whole

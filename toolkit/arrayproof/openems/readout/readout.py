"""From the files of a finished run to port waves, far fields and the figures that its checks need."""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import FREE_SPACE_IMPEDANCE, PORT_IMPEDANCE, Complexes, Floats, wavenumber
from arrayproof.openems.model.build import Model
from arrayproof.openems.model.surface import FACES, substrate_coordinates
from arrayproof.openems.readout.currents import face_currents
from arrayproof.openems.readout.recording import Recording
from arrayproof.openems.readout.reposition import reposition
from arrayproof.openems.readout.ringdown import spectrum_weights
from arrayproof.openems.readout.transform import Sheet, radiate
from arrayproof.patterns.models.series import SphereSeries, sample_angles
from arrayproof.patterns.network.driven import DrivenArray

_BAND = 1 + np.arange(-60, 61) / 500
_SHORTENED = 0.85  # of the ring-down, for the decay check


@dataclass(frozen=True, eq=False)
class Readout:
    """A run's waves and fields, with the errors that its checks hold against limits."""

    array: DrivenArray
    incident_error: float  # of the largest weight
    decay_error: float  # of the peak field, or of the largest incident wave
    power_error: float  # of the accepted power


def _waves(model: Model, band: Floats, voltage: Complexes, current: Complexes) -> tuple[Complexes, Complexes]:
    """Incident and reflected waves at the foot of each true probe; |a|^2 is watts."""
    feeds, j_omega = model.lumped, 2j * np.pi * band[:, None]
    cell = [feed.cell.conductance for feed in feeds] + j_omega * [feed.cell.capacitance for feed in feeds]
    current = current + cell * voltage
    voltage = voltage + j_omega * [feed.inductance for feed in feeds] * current
    scale = np.sqrt(8 * PORT_IMPEDANCE)
    return (voltage + PORT_IMPEDANCE * current) / scale, (voltage - PORT_IMPEDANCE * current) / scale


def _surface_sheets(recording: Recording, weights: Complexes, frequencies: Floats) -> list[list[Sheet]]:
    """The surface currents for each row of `weights`."""
    sheets: list[list[Sheet]] = [[] for _ in weights]
    for face in FACES:
        electric, magnetic = (
            recording.on_face(face, weights, frequencies, magnetic=kind) for kind in (False, True)
        )
        for row, currents in enumerate(sheets):
            currents += face_currents(face, recording.model.mesh, electric[row], magnetic[row])
    return sheets


def _dissipated_power(recording: Recording, weights: Complexes) -> float:
    """Half of sigma |E|^2 over the substrate and the edge loads."""
    model = recording.model
    if model.conductivity == 0:
        return 0.0
    spans = [slice(axis.board[0], axis.board[1] + 1) for axis in model.mesh.axes]
    coordinates = substrate_coordinates(model.mesh)
    squared = np.abs(recording.in_substrate(weights)) ** 2
    x, y, z = model.mesh.axes
    along = [np.append(np.diff(lines), 0) for lines in coordinates]
    across = [x.dual_cells[spans[0]], y.dual_cells[spans[1]], (along[2] + np.roll(along[2], 1)) / 2]
    conductivity = np.full((3, *squared.shape[1:3]), model.conductivity)
    for ((left, right), ends), lumped in zip(model.mesh.metal, model.lumped, strict=True):
        for line, edge in zip(ends, lumped.edges, strict=True):
            area = x.dual_cells[left : right + 1].sum() * y.dual_cells[line]
            columns = slice(left - x.board[0], right + 1 - x.board[0])
            conductivity[2, columns, line - y.board[0]] = edge.conductance * z.lines[z.board[1]] / area
    return sum(
        float(np.einsum("ij,ijk,i,j,k", conductivity[n], squared[n], *across[:n], along[n], *across[n + 1 :]))
        / 2
        for n in range(3)
    )


def _far_field(model: Model, sheets: list[Sheet], frequency: float) -> tuple[Complexes, Floats, float]:
    """Samples whose squares are 4 pi times the radiant intensity; their phase center; their kR."""
    k, board = wavenumber(frequency), model.board
    center = np.append(board.outline.mean(axis=0), 0)
    radius = k * float(np.linalg.norm([*np.ptp(board.outline, axis=0) / 2, board.substrate.thickness]))
    theta, phi = sample_angles(radius)
    samples = radiate(sheets, k, theta[:, None], phi, center) * np.sqrt(2 * np.pi / FREE_SPACE_IMPEDANCE)
    return samples, k * center, radius


def _at_true_positions(
    model: Model, samples: Complexes, center: Floats, radius: float, frequency: float
) -> SphereSeries:
    if model.mesh.moved.any():
        k = wavenumber(frequency)
        true = model.mesh.centers - model.board.outline.mean(axis=0)
        samples = reposition(samples, *sample_angles(radius), k * (true + model.mesh.moved), k * true)
    return SphereSeries.from_samples(samples, center, radius)


def read_run(recording: Recording) -> Readout:
    """Scaled to the model's weights. The errors are for the caller to judge."""
    model = recording.model
    voltage, current, current_delay = recording.port_signals()
    above = recording.field_history()
    examples = np.hstack([signals / np.linalg.norm(signals) for signals in (voltage, above)])
    wanted = np.array([model.frequency, *model.other_frequencies])
    regular = model.frequency * _BAND
    band = np.union1d(wanted, regular[np.abs(regular[:, None] / wanted - 1).min(axis=1) > 1e-4])
    design, *others = np.searchsorted(band, wanted)
    weights = spectrum_weights(examples, model.sample_interval, model.pulse_end, band)

    quiet = model.pulse_end / model.sample_interval
    cut = round(quiet + _SHORTENED * (model.samples - quiet))
    shortened = np.zeros(model.samples, complex)
    shortened[:cut] = spectrum_weights(examples[:cut], model.sample_interval, model.pulse_end, wanted[:1])[0]

    rows, frequencies = np.vstack([weights, shortened]), np.append(band, model.frequency)
    later = np.exp(-2j * np.pi * frequencies * current_delay)[:, None]
    incident, reflected = _waves(model, frequencies, rows @ voltage, later * (rows @ current))
    # The pulse's spectrum is a factor common to all ports: find it, and divide it out.
    pulse = (incident @ model.weights.conj() / np.vdot(model.weights, model.weights))[:, None]
    incident, reflected = incident / pulse, reflected / pulse
    radiated = [design, -1, *others]
    rows = rows[radiated] / pulse[radiated]

    sheets = _surface_sheets(recording, rows, frequencies[radiated])
    fields = [_far_field(model, *each) for each in zip(sheets, frequencies[radiated], strict=True)]
    (samples, center, radius), (short_samples, _, _), *other_fields = fields
    as_meshed = SphereSeries.from_samples(samples, center, radius)
    pattern, *other_patterns = (
        _at_true_positions(model, *field, frequency)
        for field, frequency in zip([fields[0], *other_fields], wanted, strict=True)
    )
    further = dict(zip(model.other_frequencies, other_patterns, strict=True))
    waves = band, incident[:-1], reflected[:-1]
    array = DrivenArray(model.frequency, pattern, pattern.mean_power(), *waves, further)

    largest, peak = np.abs(model.weights).max(), np.linalg.norm(samples, axis=-1).max()
    field_change = np.linalg.norm(samples - short_samples, axis=-1).max() / peak
    spent = as_meshed.mean_power() + _dissipated_power(recording, rows[0])
    return Readout(
        array,
        incident_error=float(np.abs(incident[design] - model.weights).max() / largest),
        decay_error=float(max(field_change, np.abs(reflected[design] - reflected[-1]).max() / largest)),
        power_error=abs(spent / array.accepted_power - 1),
    )

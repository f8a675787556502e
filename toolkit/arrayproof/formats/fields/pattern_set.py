"""Per-port patterns from another solver, checked against the design, as a characterized array."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes, Floats, Ints, neighbor_distances, wavenumber
from arrayproof.formats.fields.far_field import VOLTS_FOR_GAIN, FarField, radiated_w
from arrayproof.formats.fields.pattern_file import (
    assumptions,
    at_frequency,
    excess_power,
    pattern_warnings,
    whole_sphere,
)
from arrayproof.formats.fields.set_folder import find_index, touchstone_beside, touchstones_above
from arrayproof.formats.fields.set_index import SAME_PLACE_WAVELENGTHS, PortFile, SetIndex
from arrayproof.formats.fields.set_positions import misplacement, referred_to_ports
from arrayproof.formats.fields.set_power import check_power
from arrayproof.formats.fields.table_values import CST_DRIVE_W
from arrayproof.formats.frequencies import gigahertz
from arrayproof.formats.port_names import Names, listed, places_among
from arrayproof.formats.touchstone import scattering_of
from arrayproof.patterns.models.sampled import series_of
from arrayproof.patterns.models.series import SphereSeries, sample_angles
from arrayproof.patterns.network.characterized import CharacterizedArray

_MODAL_W, _TERMINAL_W = 1.0, 0.01  # HFSS's usual drives
_USUAL_SPACING = 0.02, 10  # wavelengths


def import_set(
    path: Path, positions: Floats, frequency: float, names: Sequence[Names] = ()
) -> tuple[CharacterizedArray, list[str]]:
    """The array whose ports are at `positions` (N, 2), and warnings. Without a Touchstone file, S is NaN.

    `names` has each list of N names that the layout gives those ports, the most telling first.
    """
    index, k = find_index(path, frequency), wavenumber(frequency)
    if len(index.ports) != len(positions):
        raise InputError(
            f"{path}: the set has {len(index.ports)} ports at {gigahertz([frequency])} "
            f"({listed([port.file.name for port in index.ports])}), but the design has {len(positions)} "
            "elements. Give the design the set's layout; an index can be the `file` of a table layout."
        )
    notes = _odd_spacing(k * positions / (2 * np.pi))
    if index.locations is None:
        order, places = _by_name(index, names), np.pad(positions, ((0, 0), (0, 1)))
    else:
        order = _by_position(path, index, positions, frequency, notes)
        places = index.locations[order]
    ports = [index.ports[row] for row in order]
    spheres, origins = _unit_patterns(ports, frequency, notes)
    local = referred_to_ports(ports, spheres, k * origins, k * places, notes)
    embedded = _on_one_grid(local, k * np.column_stack([positions, places[:, 2] - places[:, 2].mean()]))
    unknown = np.full((1, len(ports), len(ports)), np.nan, complex)
    array = CharacterizedArray(frequency, positions, embedded, np.array([frequency]), unknown)
    if touchstone := touchstone_beside(path, index, frequency):
        return _with_match(array, touchstone, index, order, notes)
    # A file one folder up may be another array's, so one that does not fit is only left out.
    above, fitting = touchstones_above(path, index), []
    for file in above:
        try:
            used = f"The S-matrix is that of {file.name}, one folder above the patterns."
            fitting.append(_with_match(array, file, index, order, [*notes, used]))
        except InputError as error:
            notes.append(f"A Touchstone file one folder above the patterns was not used. {error}")
    if len(fitting) == 1:
        return fitting[0]
    notes.append("The set has no Touchstone file, so its match, coupling and efficiency are unknown.")
    if fitting:
        notes.append(
            f"Move the set's own beside its patterns: one of {listed([each.name for each in above])}."
        )
    return array, notes + check_power(array, path, ())


def _with_match(
    array: CharacterizedArray, touchstone: Path, index: SetIndex, order: Ints, notes: list[str]
) -> tuple[CharacterizedArray, list[str]]:
    names, frequency = [port.name for port in index.ports], array.frequency
    band, scattering = scattering_of(touchstone, names, frequency, notes, of_files=index.locations is None)
    array = replace(array, band=band, scattering=scattering[:, order][:, :, order])
    accepted = [_accepted_share(index.ports[row], frequency) for row in order]
    return array, notes + check_power(array, touchstone, accepted)


def _accepted_share(port: PortFile, frequency: float) -> float | None:
    far = at_frequency(port.file, port.fields, frequency)
    accepted = port.power("accepted", frequency) or far.accepted_w
    incident = port.power("incident", frequency) or far.incident_w
    return accepted / incident if accepted and incident else None


def _odd_spacing(wavelengths: Floats) -> list[str]:
    """Patterns that are referred to their own ports fit any positions, even those in a wrong unit."""
    spacing = np.median(neighbor_distances(wavelengths))
    if len(wavelengths) == 1 or _USUAL_SPACING[0] < spacing < _USUAL_SPACING[1]:
        return []
    return [f"The elements are {spacing:.3g} wavelengths apart. Check the unit: an index is in meters."]


def _by_name(index: SetIndex, names: Sequence[Names]) -> Ints:
    """The file of each element. Files whose names are not the layout's count in the order of their names."""
    files = [port.name for port in index.ports]
    return np.array(next(filter(None, (places_among(each, files) for each in names)), range(len(files))))


def _by_position(path: Path, index: SetIndex, positions: Floats, frequency: float, notes: list[str]) -> Ints:
    order = index.ports_at(positions, frequency)
    if order is None:
        theirs, ours = (each - each.mean(axis=0) for each in (np.asarray(index.locations)[:, :2], positions))
        misses = np.linalg.norm(ours[:, None] - theirs, axis=-1).min(axis=1)
        cause = misplacement(theirs, ours, SAME_PLACE_WAVELENGTHS * 2 * np.pi / wavenumber(frequency))
        raise InputError(
            f"{path}: the set's positions are not the design's: element {misses.argmax() + 1} is "
            f"{misses.max() * 1e3:.3g} mm from the nearest port. {cause and cause + ' '}"
            "The index can be a table layout's `file`."
        )
    if (order != np.arange(len(order))).any():
        notes.append(
            "The set numbers its ports in another order than the design; they were matched by position."
        )
    return order


def _unit_patterns(
    ports: Sequence[PortFile], frequency: float, notes: list[str]
) -> tuple[list[Complexes], Floats]:
    """Each port's samples, in which |E|^2 is the realized gain, and the origin that its file states."""
    chosen = [at_frequency(port.file, port.fields, frequency) for port in ports]
    spheres = [whole_sphere(port.file, far) for port, far in zip(ports, chosen, strict=True)]
    usual = CST_DRIVE_W
    if ports[0].file.suffix.lower() == ".ffd":
        is_faint = np.median([radiated_w(sphere) for sphere in spheres]) < 3 * _TERMINAL_W
        usual = _TERMINAL_W if is_faint else _MODAL_W

    def incident(port: PortFile, far: FarField) -> float:
        stated = port.power("incident", far.frequency or frequency) or far.incident_w
        if not stated and not far.absolute:
            raise InputError(
                f"{port.file}: this pattern is scaled on its own, so the ports' levels are lost. Export "
                "realized gain or volts, as .ffs or .ffd."
            )
        if not stated:
            notes.append(
                f"The set states no incident power. Gains rest on the usual {usual:g} W for each port."
            )
        return stated or usual

    notes.extend(_check_excess(ports, chosen, incident))
    units = []
    for port, far, sphere in zip(ports, chosen, spheres, strict=True):
        notes += assumptions(port.file, far)
        notes += pattern_warnings(
            port.file, sphere, None, port.power("radiated", frequency) or far.radiated_w
        )
        units.append(sphere / (VOLTS_FOR_GAIN * np.sqrt(incident(port, far))))
    return units, np.array([far.origin for far in chosen])


def _check_excess(
    ports: Sequence[PortFile], chosen: Sequence[FarField], incident_w: Callable[[PortFile, FarField], float]
) -> list[str]:
    """A file that radiates more than it gets is an error at that frequency, and a warning at the others."""
    ratios = {
        far: excess_power(whole_sphere(port.file, far), incident_w(port, far))
        for port in ports
        for far in port.fields
    }
    unsound = {far.frequency for far, ratio in ratios.items() if ratio}
    sound = [far.frequency for far in ports[0].fields if far.frequency not in unsound]
    for port, far in zip(ports, chosen, strict=True):
        if ratio := ratios[far]:
            other = f" The set passes this check at {gigahertz(sound)}." if sound else ""
            raise InputError(
                f"{port.file}: this file is faulty: it radiates {ratio:.2f} times its port's incident "
                f"power. Export it again with only that port driven.{other}"
            )
    return [
        f"{port.file.name} is faulty at {gigahertz(faulty)}, where it radiates more than its port's incident "
        "power. Treat it with care at this frequency too."
        for port in ports
        if (faulty := [far.frequency for far in port.fields if ratios[far]])
    ]


def _on_one_grid(local: Sequence[Complexes], places: Floats) -> SphereSeries:
    """The ports' patterns as one series. `places` (N, 3) are times the wavenumber."""
    center = (places.min(axis=0) + places.max(axis=0)) / 2
    each = [series_of(samples, place - center) for samples, place in zip(local, places, strict=True)]
    reach = np.linalg.norm(places - center, axis=1).max() + max(one.electrical_radius for one in each)
    theta, phi = sample_angles(reach)
    return series_of(np.stack([one.on_grid(theta, phi) for one in each], axis=-1), center)

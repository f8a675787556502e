"""Per-port patterns from another solver, checked against the design, as a characterized array."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from arrayproof.design.errors import InputError
from arrayproof.design.numeric import Complexes, Floats, Ints, wavenumber
from arrayproof.formats.fields.far_field import VOLTS_FOR_GAIN, FarField, radiated_w
from arrayproof.formats.fields.pattern_file import (
    POWER_SLACK,
    at_frequency,
    cautions,
    excess,
    gigahertz,
    read_far_fields,
    whole_sphere,
)
from arrayproof.formats.fields.set_folder import find_index
from arrayproof.formats.fields.set_index import Port, SetIndex
from arrayproof.formats.touchstone import scattering_of
from arrayproof.patterns.characterized import CharacterizedArray
from arrayproof.patterns.sampled import moved, phase_center, series_of
from arrayproof.patterns.series import SphereSeries, sample_angles

_SAME_PLACE = 2 * np.pi / 500  # a 500th of a wavelength, as a phase
_CENTER_SLACK = 2 * np.pi / 4  # coupling moves an embedded pattern's phase center, but by less than this
_MODAL_W, _TERMINAL_W, _CST_W = 1.0, 0.01, 0.5


def import_set(path: Path, positions: Floats, frequency: float) -> tuple[CharacterizedArray, list[str]]:
    """The array whose ports are at `positions` (N, 2), and warnings. Without a Touchstone file, S is NaN."""
    index, k = find_index(path), wavenumber(frequency)
    if len(index.ports) != len(positions):
        raise InputError(
            f"{path}: the set has {len(index.ports)} ports, but the design has {len(positions)} elements. "
            "Give the design the set's layout; an index can be the `file` of a table layout."
        )
    notes: list[str] = []
    order = _order(path, index, positions, k, notes)
    ports = [index.ports[row] for row in order]
    spheres, origins = _unit_patterns(ports, frequency, notes)
    places = np.pad(positions, ((0, 0), (0, 1))) if index.locations is None else index.locations[order]
    local = _about_own_places(ports, spheres, k * origins, k * places, notes)
    embedded = _on_one_grid(local, k * np.column_stack([positions, places[:, 2] - places[:, 2].mean()]))
    if index.touchstone is None:
        band, scattering = np.array([frequency]), np.full((1, len(ports), len(ports)), np.nan, complex)
        notes.append("The set has no Touchstone file, so its match, coupling and efficiency are unknown.")
    else:
        names = [port.name for port in index.ports]
        band, scattering = scattering_of(index.touchstone, names, frequency, notes)
        scattering = scattering[:, order][:, :, order]
    array = CharacterizedArray(frequency, positions, embedded, band, scattering)
    return array, notes + _power_balance(array, ports)


def _order(path: Path, index: SetIndex, positions: Floats, k: float, notes: list[str]) -> Ints:
    """The set's port at each of the design's positions. The two origins may differ."""
    if (locations := index.locations) is None:
        return np.arange(len(positions))
    theirs, ours = (each - each.mean(axis=0) for each in (locations[:, :2], positions))
    gaps = np.linalg.norm(ours[:, None] - theirs, axis=-1)
    if k * gaps.diagonal().max() <= _SAME_PLACE:
        return np.arange(len(positions))
    order, misses = gaps.argmin(axis=1), gaps.min(axis=1)
    if k * misses.max() > _SAME_PLACE or len(set(order)) < len(order):
        raise InputError(
            f"{path}: the set's positions are not the design's: element {misses.argmax() + 1} is "
            f"{misses.max() * 1e3:.3g} mm from the nearest port. Use the index as a table layout's `file`."
        )
    notes.append("The set numbers its ports in another order than the design; they were matched by position.")
    return order


def _unit_patterns(
    ports: Sequence[Port], frequency: float, notes: list[str]
) -> tuple[list[Complexes], Floats]:
    """Each port's samples, in which |E|^2 is the realized gain, and the origin that its file states."""
    files = [read_far_fields(port.file) for port in ports]
    chosen = [at_frequency(port.file, fields, frequency) for port, fields in zip(ports, files, strict=True)]
    spheres = [whole_sphere(port.file, far) for port, far in zip(ports, chosen, strict=True)]
    usual = _CST_W
    if ports[0].file.suffix.lower() == ".ffd":
        is_faint = np.median([radiated_w(sphere) for sphere in spheres]) < 3 * _TERMINAL_W
        usual = _TERMINAL_W if is_faint else _MODAL_W

    def incident(port: Port, far: FarField) -> float:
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

    _refuse_faulty(
        ports,
        files,
        chosen,
        [[incident(p, far) for far in f] for p, f in zip(ports, files, strict=True)],
        notes,
    )
    units = []
    for port, far, sphere in zip(ports, chosen, spheres, strict=True):
        notes += cautions(port.file, sphere, None, port.power("radiated", frequency) or far.radiated_w)
        units.append(sphere / (VOLTS_FOR_GAIN * np.sqrt(incident(port, far))))
    return units, np.array([far.origin for far in chosen])


def _refuse_faulty(
    ports: Sequence[Port],
    files: Sequence[Sequence[FarField]],
    chosen: Sequence[FarField],
    incident_w: Sequence[Sequence[float]],
    notes: list[str],
) -> None:
    """A file that radiates more than it gets is an error at that frequency, and a warning at the others."""
    faults = [
        {
            far: ratio
            for far, w in zip(fields, watts, strict=True)
            if (ratio := excess(whole_sphere(port.file, far), w))
        }
        for port, fields, watts in zip(ports, files, incident_w, strict=True)
    ]
    unsound = {far.frequency for found in faults for far in found}
    sound = [far.frequency for far in files[0] if far.frequency not in unsound]
    for port, far, found in zip(ports, chosen, faults, strict=True):
        if far in found:
            other = f" The set passes this check at {gigahertz(sound)}." if sound else ""
            raise InputError(
                f"{port.file}: this file is faulty: it radiates {found[far]:.2f} times its port's incident "
                f"power. Export it again with only that port driven.{other}"
            )
        if found:
            notes.append(
                f"{port.file.name} is faulty at {gigahertz([each.frequency for each in found])}, where it "
                "radiates more than its port's incident power. Treat it with care at this frequency too."
            )


def _about_own_places(
    ports: Sequence[Port], spheres: Sequence[Complexes], origins: Floats, places: Floats, notes: list[str]
) -> list[Complexes]:
    """Each pattern with its phase referred to its own port. Lengths are times the wavenumber.

    HFSS refers each to its own port, and CST all to one origin. Without an index the phase tells which.
    """
    from scipy.optimize import linear_sum_assignment

    def centered(points: Floats) -> Floats:
        return points[:, :2] - points[:, :2].mean(axis=0)

    seen = np.array([phase_center(sphere) for sphere in spheres]) + origins[:, :2]
    indexed = ports[0].location is not None
    if indexed:
        is_local = ports[0].file.suffix.lower() == ".ffd"
    else:
        is_local = bool(np.linalg.norm(centered(seen)) < 0.4 * np.linalg.norm(centered(places)))
        if is_local:
            notes.append(
                "The patterns' phases hold no positions, so each was put at its element, in name order."
            )
    if is_local:
        local, offsets = list(spheres), seen
    else:
        costs = np.sum((centered(places)[:, None] - centered(seen)) ** 2, axis=-1)
        best = linear_sum_assignment(costs)[1]
        if costs[np.arange(len(best)), best].sum() < 0.5 * costs.trace():
            row = int(np.argmax(best != np.arange(len(best))))
            raise InputError(
                f"{ports[best[row]].file}: by its phase this is element {row + 1}, but it stands "
                f"for element {best[row] + 1}. Number the files as the design numbers its elements."
            )
        offsets = seen - places[:, :2]
        # The files' common origin need not be the design's.
        shift = np.append(np.median(offsets, axis=0), 0)
        local = [
            moved(each, origin - at - shift)
            for each, origin, at in zip(spheres, origins, places, strict=True)
        ]
    strays = np.linalg.norm(offsets - np.median(offsets, axis=0), axis=1)
    if strays.max() > _CENTER_SLACK:
        notes.append(
            f"{ports[strays.argmax()].file.name} seems to radiate from {strays.max() / (2 * np.pi):.2f} "
            "wavelengths beside its element. Check its phase origin and the design's positions."
        )
    return local


def _on_one_grid(local: Sequence[Complexes], places: Floats) -> SphereSeries:
    center = (places.min(axis=0) + places.max(axis=0)) / 2
    each = [series_of(samples, place - center) for samples, place in zip(local, places, strict=True)]
    reach = np.linalg.norm(places - center, axis=1).max() + max(one.electrical_radius for one in each)
    theta, phi = sample_angles(reach)
    return series_of(np.stack([one.on_grid(theta, phi) for one in each], axis=-1), center)


def _power_balance(array: CharacterizedArray, ports: Sequence[Port]) -> list[str]:
    accepted = 1 - np.sum(np.abs(array.design_scattering) ** 2, axis=0)
    radiated = [array.pattern(drive).mean_power() for drive in np.eye(len(ports), dtype=complex)]
    return [
        f"{port.file.name} radiates {out:.1%} of its incident power, but by the Touchstone file its port "
        f"accepts {taken:.1%}. Check that both are of the same model, in the same port order."
        for port, out, taken in zip(ports, radiated, accepted, strict=True)
        if out > (1 + POWER_SLACK) * taken
    ]

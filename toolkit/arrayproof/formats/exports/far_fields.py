"""Far fields for GRASP, HFSS and CST: the total pattern, and each port's if the board is characterized."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from arrayproof.core.numeric import Floats, wavenumber
from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.fields.far_field import VOLTS_FOR_GAIN, FarField
from arrayproof.formats.fields.ffd import ffd_text
from arrayproof.formats.fields.ffs import ffs_text
from arrayproof.formats.fields.grasp_cut import cut_text
from arrayproof.formats.fields.set_index import PortFile, SetIndex, metadata_json
from arrayproof.formats.touchstone import touchstone_text
from arrayproof.patterns.models.series import SphereSeries, sample_angles
from arrayproof.patterns.network.driven import DrivenArray

_STEPS_DEG = (5, 3, 2, 1, 0.5)


def gain_pattern(bundle: Bundle) -> SphereSeries:
    """The total field, in which |E|^2 is the realized gain."""
    driven = bundle.driven
    assert driven is not None
    return replace(driven.pattern, coefficients=driven.pattern.coefficients / np.sqrt(driven.incident_power))


def _step_deg(bundle: Bundle, radius: float, widest_deg: float) -> float:
    """Fine enough to give the field between the samples, for sources within k r = `radius`."""
    needed = np.degrees(sample_angles(radius)[0][1])
    step = next((each for each in _STEPS_DEG if each <= min(needed / 1.1, widest_deg)), _STEPS_DEG[-1])
    if step > needed:
        bundle.warn(f"Steps of {step}° are too wide for a board so large, or so far from the origin.")
    return step


def _radius_about(pattern: SphereSeries, k_origins: Floats) -> float:
    """The k r of a sphere about any of `k_origins` that holds the sources."""
    return pattern.electrical_radius + float(np.linalg.norm(pattern.center - k_origins, axis=-1).max())


def _sampled(driven: DrivenArray, watts: float, k_origin: Floats, step: float) -> FarField:
    """For `watts` of incident power in all, every `step` degrees."""
    pattern = replace(driven.pattern, center=driven.pattern.center - k_origin)
    theta, phi = (np.linspace(0, end, round(end / step) + 1) for end in (180, 360))
    scale = watts / driven.incident_power
    volts = pattern.on_grid(np.radians(theta), np.radians(phi)) * VOLTS_FOR_GAIN * np.sqrt(scale)
    accepted = driven.accepted_power * scale if driven.has_match else None
    return FarField(theta, phi, volts, driven.frequency, watts, accepted, driven.radiated_power * scale)


def _files(
    suffix: str, text: Callable[[FarField], str], watts: float, bundle: Bundle, *, about_ports: bool = False
) -> dict[str, bytes]:
    """With `about_ports`, each port's phase is referred to its own position, as HFSS does it."""
    assert bundle.driven is not None
    step = _step_deg(bundle, _radius_about(bundle.driven.pattern, np.zeros(3)), 1)
    texts = {f"pattern.{suffix}": text(_sampled(bundle.driven, watts, np.zeros(3), step))}
    if (array := bundle.characterized) is not None:
        count, ports = len(array.positions), []
        places = np.pad(array.positions, ((0, 0), (0, 1)))
        k_origins = about_ports * wavenumber(array.frequency) * places
        # One grid for all ports: PyAEDT adds them sample by sample.
        step = _step_deg(bundle, _radius_about(array.pattern(np.ones(count, complex)), k_origins), 5)
        for port, drive in enumerate(np.eye(count, dtype=complex)):
            far = _sampled(array.drive(drive), watts, k_origins[port], step)
            name = f"port-{port + 1:0{len(str(count))}}.{suffix}"
            texts[name] = text(far)
            stated = {"incident": watts, "accepted": far.accepted_w, "radiated": far.radiated_w}
            powers = {
                f"{kind}_power": {array.frequency: float(f"{w:.7g}")} for kind, w in stated.items() if w
            }
            ports.append(PortFile(f"element {bundle.port_rows[port] + 1}", Path(name), places[port], powers))
        touchstone = Path(f"{suffix}-set.s{count}p") if array.has_match else None
        if touchstone:
            texts[touchstone.name] = touchstone_text(array, bundle.port_rows)
        texts[f"{suffix}-set.json"] = metadata_json(SetIndex(ports, touchstone))
    return {name: content.encode() for name, content in texts.items()}


def _ffd_files(bundle: Bundle) -> dict[str, bytes]:
    if bundle.characterized is not None and not bundle.characterized.has_match:
        bundle.warn(
            "Without an S-matrix, ffd-set.json states no accepted power. PyAEDT then takes the ports for "
            "matched, so its Gain is only the realized gain."
        )
    return _files("ffd", ffd_text, 1, bundle, about_ports=True)


_CONTENT = "the total pattern, and each port's if characterized"
CUT = Export("cut", f"GRASP cuts: {_CONTENT}", "run", partial(_files, "cut", cut_text, 1))
FFD = Export("ffd", f"HFSS far fields: {_CONTENT}", "run", _ffd_files)
FFS = Export("ffs", f"CST far-field sources: {_CONTENT}", "run", partial(_files, "ffs", ffs_text, 0.5))

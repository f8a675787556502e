"""Touchstone files, through scikit-rf."""

import io
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from arrayproof.design.errors import InputError
from arrayproof.design.numeric import PORT_IMPEDANCE, Complexes, Floats, Ints
from arrayproof.design.text import read_exported
from arrayproof.formats.fields.pattern_file import POWER_SLACK, SAME_FREQUENCY, gigahertz
from arrayproof.patterns.characterized import CharacterizedArray

_WIDEST_GAP = 0.02  # of the frequency: a patch's S turns too fast to interpolate over more
_PORT_NAME = re.compile(r"^\s*!\s*Port\s*\[(\d+)\]\s*=\s*(.*\S)", re.MULTILINE)


@dataclass(frozen=True, eq=False)
class Touchstone:
    band: Floats  # (F,) hertz
    scattering: Complexes  # (F, ports, ports)
    impedance: Complexes  # the reference, (F, ports)
    names: Sequence[str]  # empty unless the file names its ports


def is_touchstone(path: Path) -> bool:
    return bool(re.fullmatch(r"\.(s\d+p|ts)", path.suffix.lower()))


def read_touchstone(path: Path) -> Touchstone:
    """Version 1 or 2. `skrf.Network(path)` would try to unpickle the file, so its parser gets only text."""
    from skrf.io.touchstone import Touchstone as Parser

    text = read_exported(path)
    stream = io.StringIO(text)
    stream.name = path.name.lower()
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = Parser(stream)
        band, scattering = parsed.get_sparameter_arrays()
        if not (len(band) and np.isfinite(scattering).all() and (np.diff(band) > 0).all()):
            raise ValueError("expected finite values at rising frequencies")
        impedance = np.broadcast_to(np.asarray(parsed.z0, dtype=complex), scattering.shape[:2])
    except Exception as error:  # the parser has no error of its own
        raise InputError(
            f"{path}: cannot read this as a Touchstone file ({str(error)[:200]}). Check that it is whole, "
            "and that its suffix gives the number of ports."
        ) from None
    names = {int(number): name for number, name in _PORT_NAME.findall(text)}
    return Touchstone(band, scattering, impedance, [names[number] for number in sorted(names)])


def scattering_of(
    path: Path, names: Sequence[str], frequency: float, notes: list[str]
) -> tuple[Floats, Complexes]:
    """A band that holds `frequency`, and a passive 50 ohm S-matrix in the order of the ports' `names`."""
    file = read_touchstone(path)
    band, scattering = file.band, file.scattering
    if scattering.shape[1] != len(names):
        raise InputError(
            f"{path}: it has {scattering.shape[1]} ports, but there are {len(names)} patterns. Export both "
            "from the same model."
        )
    worst = file.impedance.flat[np.argmax(np.abs(file.impedance - PORT_IMPEDANCE))]
    if abs(worst / PORT_IMPEDANCE - 1) > 0.01:
        raise InputError(
            f"{path}: its reference impedance is {abs(worst):.4g} ohm, but the weights are for 50 ohm. "
            "Renormalize the ports to 50 ohm, and export the patterns and this file again."
        )
    # HFSS leaves a port's first mode out of some of its names.
    theirs, ours = ([name.removesuffix(":1") for name in each] for each in (file.names, names))
    if sorted(theirs) == sorted(ours) and len(set(ours)) == len(ours):
        order = [theirs.index(name) for name in ours]
        scattering = scattering[:, order][:, :, order]
    elif theirs and all(ours):
        notes.append(f"{path.name} names its ports otherwise than the index, so they were taken in order.")
    if np.abs(band / frequency - 1).min() > SAME_FREQUENCY:
        above = int(np.searchsorted(band, frequency))
        if above in (0, len(band)) or band[above] - band[above - 1] > _WIDEST_GAP * frequency:
            raise InputError(
                f"{path}: it has no frequency near the design's {gigahertz([frequency])}; the nearest is "
                f"{gigahertz([band[np.abs(band - frequency).argmin()]])}. Export it with that frequency."
            )
        share = (frequency - band[above - 1]) / (band[above] - band[above - 1])
        between = (1 - share) * scattering[above - 1] + share * scattering[above]
        band, scattering = np.insert(band, above, frequency), np.insert(scattering, above, between, axis=0)
    gains = np.linalg.norm(scattering, 2, axis=(1, 2)) ** 2
    if (gain := gains[np.abs(band - frequency).argmin()]) > 1 + POWER_SLACK:
        raise InputError(
            f"{path}: this network is not passive: it can return {gain:.2f} times the incident power. Check "
            "its option line, and export it again."
        )
    if gains.max() > 1.01:
        notes.append(f"{path.name} is not quite passive at {gigahertz([band[gains.argmax()]])}.")
    return band, scattering


def network_of(array: CharacterizedArray) -> Any:
    """The S-matrix as a `skrf.Network`."""
    import skrf

    band = skrf.Frequency.from_f(array.band, unit="Hz")
    return skrf.Network(frequency=band, s=array.scattering.copy(), z0=PORT_IMPEDANCE, name="array")


def touchstone_name(ports: int) -> str:
    return f"array.s{ports}p"


def touchstone_text(array: CharacterizedArray, elements: Ints) -> str:
    """`elements` is the array's row behind each port, from 0."""
    network, digits = network_of(array), "{:.6g}"
    network.comments = " S-matrix from arrayproof. Elements are numbered as in elements.csv."
    network.port_names = [f"element {row + 1}" for row in elements]
    return str(
        network.write_touchstone(
            return_string=True,
            skrf_comment=False,
            form="ri",
            format_spec_A=digits,
            format_spec_B=digits,
            format_spec_freq="{:.12g}",
        )
    )

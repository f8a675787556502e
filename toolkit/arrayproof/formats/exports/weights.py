"""The weights as named columns, in a table, as JSON, for MATLAB and Octave, and for NumPy."""

import json
from io import BytesIO
from typing import Any

import numpy as np

from arrayproof.core.numeric import Ints
from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.tables.elements import element_columns

FORMAT = 1
OFF = -1  # the attenuator code of an element with no drive
_ON_A_STATE = 1e-3  # of a step
_MAT_HEADER = b"MATLAB 5.0 MAT-file, written by arrayproof".ljust(116)  # SciPy's holds the time


def _columns(bundle: Bundle) -> dict[str, np.ndarray]:
    """One row for each element. The code columns are there if the design has such hardware."""
    columns, wanted = element_columns(bundle.array), bundle.design.synthesis
    amplitudes, phases = columns["amplitude"], columns["phase_deg"]
    on = amplitudes > 0
    if wanted and bundle.attenuator_step_db:
        decibels = -20 * np.log10(np.where(on, amplitudes / amplitudes.max(), 1))
        codes = _states(bundle, decibels / bundle.attenuator_step_db, "attenuator")
        if wanted.amplitude_bits and codes.max() >= 2**wanted.amplitude_bits:
            bundle.warn(f"Some attenuator codes need more than {wanted.amplitude_bits} bits.")
        columns["attenuator_code"] = np.where(on, codes, OFF)
    if wanted and wanted.phase_bits:
        count = 2**wanted.phase_bits
        columns["phase_code"] = _states(bundle, phases / 360 * count, "phase shifter") % count
    return columns


def _settings(bundle: Bundle) -> dict[str, Any]:
    """What a weight file states beside its columns."""
    design = bundle.design
    settings = {"format": FORMAT, "title": design.title, "frequency_hz": design.frequency}
    if bundle.attenuator_step_db:
        settings["attenuator_step_db"] = bundle.attenuator_step_db
    if design.synthesis and design.synthesis.phase_bits:
        settings["phase_step_deg"] = 360 / 2**design.synthesis.phase_bits
    return settings


def drives(bundle: Bundle, rows: Ints) -> list[tuple[int, float, float]]:
    """The number, amplitude and phase in degrees of these rows of the array."""
    columns = _columns(bundle)
    picked = (columns[name][rows].tolist() for name in ("element", "amplitude", "phase_deg"))
    return list(zip(*picked, strict=True))


def port_drives(bundle: Bundle) -> list[tuple[int, float, float]]:
    """The same of each port. Behind a feed network's one port, the weights are in the copper."""
    return [(1, 1.0, 0.0)] if bundle.board.has_network else drives(bundle, bundle.port_rows)


def _states(bundle: Bundle, steps: np.ndarray, part: str) -> np.ndarray:
    codes = np.round(steps).astype(int)
    if np.abs(steps - codes).max() > _ON_A_STATE:
        bundle.warn(f"Some weights lie between the {part}'s states. Their codes are the nearest.")
    return codes


def _csv(bundle: Bundle) -> dict[str, bytes]:
    columns = _columns(bundle)
    rows = (",".join(f"{value:.12g}" for value in row) for row in zip(*columns.values(), strict=True))
    return {"weights.csv": "\n".join([",".join(columns), *rows, ""]).encode()}


def _json(bundle: Bundle) -> dict[str, bytes]:
    columns = {name: values.tolist() for name, values in _columns(bundle).items()}
    elements = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    text = json.dumps({**_settings(bundle), "elements": elements}, indent=1)
    return {"weights.json": f"{text}\n".encode()}


def _mat(bundle: Bundle) -> dict[str, bytes]:
    from scipy.io import savemat

    # As doubles: MATLAB rounds any product with an integer.
    columns = {name: values.astype(float) for name, values in _columns(bundle).items()}
    stream = BytesIO()
    savemat(stream, {**_settings(bundle), **columns, "weights": bundle.array.weights}, oned_as="column")
    return {"weights.mat": _MAT_HEADER + stream.getvalue()[len(_MAT_HEADER) :]}


def _npz(bundle: Bundle) -> dict[str, bytes]:
    stream, arrays = BytesIO(), _settings(bundle)
    arrays.update(_columns(bundle))
    np.savez(stream, **arrays, weights=bundle.array.weights)
    return {"weights.npz": stream.getvalue()}


CSV = Export("csv", "Positions, weights and hardware codes as a table", "array", _csv)
JSON = Export("json", "Positions, weights and hardware codes as JSON", "array", _json)
MAT = Export("mat", "Positions, weights and hardware codes for MATLAB", "array", _mat)
NPZ = Export("npz", "Positions, weights and hardware codes for NumPy", "array", _npz)

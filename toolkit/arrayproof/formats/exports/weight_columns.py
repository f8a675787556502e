"""The weights as named columns, which each of the weight formats stores in its own way."""

import numpy as np

from arrayproof.core.numeric import Ints
from arrayproof.formats.exports import Bundle
from arrayproof.formats.tables.elements import element_columns

FORMAT = 1
OFF = -1  # the attenuator code of an element with no drive
_ON_A_STATE = 1e-3  # of a step


def weight_columns(bundle: Bundle) -> dict[str, np.ndarray]:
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


def weight_settings(bundle: Bundle) -> dict[str, float | str]:
    """What a weight file states beside its columns."""
    design = bundle.design
    settings: dict[str, float | str] = {"format": FORMAT, "title": design.title}
    settings["frequency_hz"] = design.frequency
    if bundle.attenuator_step_db:
        settings["attenuator_step_db"] = bundle.attenuator_step_db
    if design.synthesis and design.synthesis.phase_bits:
        settings["phase_step_deg"] = 360 / 2**design.synthesis.phase_bits
    return settings


def drives(bundle: Bundle, rows: Ints) -> list[tuple[int, float, float]]:
    """The number, amplitude and phase in degrees of these rows of the array."""
    columns = weight_columns(bundle)
    picked = (columns[name][rows].tolist() for name in ("element", "amplitude", "phase_deg"))
    return list(zip(*picked, strict=True))


def _states(bundle: Bundle, steps: np.ndarray, part: str) -> np.ndarray:
    codes = np.round(steps).astype(int)
    if np.abs(steps - codes).max() > _ON_A_STATE:
        bundle.warn(f"Some weights lie between the {part}'s states. Their codes are the nearest.")
    return codes

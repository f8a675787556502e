"""Touchstone files, through scikit-rf."""

from typing import Any

from arrayproof.design.numeric import PORT_IMPEDANCE
from arrayproof.patterns.characterized import CharacterizedArray


def network_of(array: CharacterizedArray) -> Any:
    """The S-matrix as a `skrf.Network`."""
    import skrf

    band = skrf.Frequency.from_f(array.band, unit="Hz")
    return skrf.Network(frequency=band, s=array.scattering.copy(), z0=PORT_IMPEDANCE, name="array")


def touchstone_name(ports: int) -> str:
    return f"array.s{ports}p"


def touchstone_text(array: CharacterizedArray) -> str:
    digits = "{:.6g}"
    return str(
        network_of(array).write_touchstone(
            return_string=True, skrf_comment=False, form="ri", format_spec_A=digits, format_spec_B=digits
        )
    )

"""Touchstone files, through scikit-rf."""

from typing import Any

from arrayproof.design.numeric import PORT_IMPEDANCE, Ints
from arrayproof.patterns.characterized import CharacterizedArray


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

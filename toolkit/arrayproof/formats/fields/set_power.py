"""Whether a set's patterns and S-matrix conserve power together, for any drive."""

from collections.abc import Sequence
from itertools import combinations
from pathlib import Path

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.formats.fields.pattern_file import POWER_SLACK
from arrayproof.patterns.network.characterized import CharacterizedArray

_ROUNDING = 0.01  # of the incident power
_MOST_TO_SWAP = 16  # ports, beyond which trying every pair takes too long
_SAME_ACCEPTED = 0.02  # of the incident power


def radiation_matrix(array: CharacterizedArray) -> Complexes:
    """R (N, N), such that the incident waves a radiate a^H R a. The quadrature is exact for the series."""
    rows, columns, _, ports = array.embedded.coefficients.shape
    nodes, weights = np.polynomial.legendre.leggauss(rows // 2 + 2)
    fields = array.embedded.on_grid(np.arccos(nodes), np.arange(columns) * 2 * np.pi / columns)
    fields *= np.sqrt(weights / (2 * columns))[:, None, None, None]
    return fields.reshape(-1, ports).conj().T @ fields.reshape(-1, ports)


def check_power(array: CharacterizedArray, place: Path, stated: Sequence[float | None]) -> list[str]:
    """Warnings; an InputError if some drive radiates clearly more than the ports accept.

    `place` is the Touchstone file, or else the set. `stated` has the share of its incident power that
    each port accepts by the patterns' own files.
    """
    radiated = radiation_matrix(array)
    if not array.has_match:
        if (most := np.linalg.eigvalsh(radiated)[-1]) <= 1 + POWER_SLACK:
            return []
        return [
            f"With some weights the set radiates {most:.0%} of the incident power, so gains can be too high. "
            "The patterns seem to lack coupling, or to be of a wider spacing. Export each from the whole "
            "array, with the other ports terminated."
        ]
    scattering = array.design_scattering
    notes = _against_stated(_accepted(scattering).diagonal().real, stated, place)
    if _surplus(radiated, scattering, 0) <= _ROUNDING / 2:
        return notes
    is_wrong = _surplus(radiated, scattering, POWER_SLACK) > _ROUNDING
    drive = np.linalg.eigh(radiated - (1 + is_wrong * POWER_SLACK) * _accepted(scattering))[1][:, -1]
    out, taken = (float((drive.conj() @ each @ drive).real) for each in (radiated, _accepted(scattering)))
    finding = (
        f"with some weights the patterns radiate {out:.1%} of the incident power, but by this file the "
        f"ports accept {max(taken, 0):.1%}: an efficiency over 100 %."
    )
    if is_wrong:
        raise InputError(f"{place}: {finding} {_cause(radiated, scattering)}")
    return [*notes, f"{place.name}: {finding} A solver's error can be this large."]


def _accepted(scattering: Complexes) -> Complexes:
    """I - S^H S: the incident waves a deliver a^H (I - S^H S) a."""
    return np.eye(len(scattering)) - scattering.conj().T @ scattering


def _surplus(radiated: Complexes, scattering: Complexes, slack: float) -> float:
    """The most by which any drive radiates more than it delivers, as a share of its incident power."""
    return float(np.linalg.eigvalsh(radiated - (1 + slack) * _accepted(scattering))[-1])


def _cause(radiated: Complexes, scattering: Complexes) -> str:
    def mends(guess: Complexes) -> bool:
        return _surplus(radiated, guess, POWER_SLACK / 2) <= _ROUNDING

    ports = np.arange(len(scattering))
    for first, second in combinations(ports if len(ports) <= _MOST_TO_SWAP else (), 2):
        order = ports.copy()
        order[[first, second]] = second, first
        if mends(scattering[np.ix_(order, order)]):
            return (
                f"Its ports seem to be in another order: with those of elements {first + 1} and {second + 1} "
                "swapped, it fits. Export both from the same model."
            )
    if mends(scattering.conj()):
        return "It seems to be of the conjugate time convention. Export both for exp(+jwt)."
    if (radiated.diagonal().real <= (1 + POWER_SLACK) * _accepted(scattering).diagonal().real).all():
        return (
            "Each port alone is sound, so the coupling differs: the two seem to be of another spacing, port "
            "order or reference plane, or the patterns of elements alone. Export both from the whole array."
        )
    return (
        "The two seem to be of different models or frequencies, or the patterns scaled for another incident "
        "power. Export both from the same model, with the patterns as realized gain."
    )


def _against_stated(accepted: Floats, stated: Sequence[float | None], place: Path) -> list[str]:
    """A measured S-matrix may differ from the solver's; the same values at other ports are a slip."""
    if None in stated:
        return []
    theirs = np.array(stated, dtype=float)
    as_given, as_sorted = np.abs(accepted - theirs).max(), np.abs(np.sort(accepted) - np.sort(theirs)).max()
    if as_given <= max(_SAME_ACCEPTED, 4 * as_sorted):
        return []
    return [
        f"{place.name} seems to number its ports in another order than the patterns: the accepted powers "
        "that their files state are there, but at other ports."
    ]

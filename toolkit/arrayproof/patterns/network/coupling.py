"""What the S-matrix and the embedded patterns say of an array: its pairs of ports, and its scan."""

from dataclasses import dataclass

import numpy as np

from arrayproof.arrays.layouts import phase_ramp
from arrayproof.core.numeric import Complexes, Floats, Ints, wavenumber
from arrayproof.patterns.aperture import line_axis
from arrayproof.patterns.network.characterized import CharacterizedArray
from arrayproof.patterns.network.ports import active_reflection
from arrayproof.patterns.sky import decibels, to_uv

PLANES = ("e_plane", "h_plane", "other")
_IN_LINE = 0.02  # the sine of the angle by which a pair may be off an axis


@dataclass(frozen=True, eq=False)
class Pairs:
    """Every two ports, at the design frequency. An E-plane pair lies along y, an H-plane pair along x."""

    ports: Ints  # (K, 2)
    distance: Floats  # between centers, in wavelengths
    level_db: Floats
    plane: Ints  # into PLANES

    @classmethod
    def of(cls, array: CharacterizedArray) -> "Pairs":
        first, second = np.triu_indices(len(array.positions), 1)
        offset = np.abs(array.positions[first] - array.positions[second])
        distance = np.linalg.norm(offset, axis=1)
        plane = np.select(list(offset.T / distance < _IN_LINE), [0, 1], 2)
        level_db = decibels(np.abs(array.design_scattering[second, first]) ** 2)
        wavelengths = distance * wavenumber(array.frequency) / (2 * np.pi)
        return cls(np.stack([first, second], axis=1), wavelengths, level_db, plane)

    def strongest(self) -> dict[str, int]:
        """Which pair is the most coupled, in each plane that has any."""
        members = {name: np.flatnonzero(self.plane == index) for index, name in enumerate(PLANES)}
        return {name: int(at[np.argmax(self.level_db[at])]) for name, at in members.items() if len(at)}


def center_and_edge(positions: Floats) -> tuple[int, int]:
    """The ports nearest to the middle and farthest from it; they differ if there are two."""
    order = np.argsort(np.linalg.norm(positions - positions.mean(axis=0), axis=1).round(9), kind="stable")
    return int(order[0]), int(order[-1])


def embedded_gain_dbi(array: CharacterizedArray, theta_deg: Floats, phi_deg: float) -> Floats:
    """Each port's realized gain with the others terminated, (theta, ports)."""
    return decibels(np.sum(np.abs(_cut(array, theta_deg, phi_deg)) ** 2, axis=1))


def scan_planes(positions: Floats) -> tuple[float, ...]:
    """The phi of each plane in which the array can steer."""
    if len(positions) == 1:
        return ()
    axis = line_axis(positions)
    return (0.0, 90.0) if axis is None else (round(float(np.degrees(np.arctan2(axis[1], axis[0]))), 1) + 0.0,)


@dataclass(frozen=True, eq=False)
class Sweep:
    """The beam moved through one plane by an ideal phase ramp."""

    phi_deg: float
    theta_deg: Floats
    active_reflection: Complexes  # (theta, ports); NaN at a port that is not driven
    total_reflection: Floats
    gain_dbi: Floats  # realized, toward the scan direction

    @classmethod
    def of(
        cls,
        array: CharacterizedArray,
        weights: Complexes,
        beam: Floats,
        theta_deg: Floats,
        phi_deg: float,
    ) -> "Sweep":
        """`weights` point the beam at `beam`, in u and v."""
        move = to_uv(np.radians(theta_deg), np.radians(phi_deg)) - beam
        incident = weights * phase_ramp(array.positions, array.frequency, move)
        reflected, total = incident @ array.design_scattering.T, np.linalg.norm(weights)
        field = np.einsum("tpn,tn->tp", _cut(array, theta_deg, phi_deg), incident) / total
        return cls(
            phi_deg,
            theta_deg,
            active_reflection(incident, reflected, weights),
            np.linalg.norm(reflected, axis=1) / total,
            decibels(np.sum(np.abs(field) ** 2, axis=1)),
        )

    @property
    def reflection_db(self) -> Floats:
        return decibels(self.total_reflection**2)

    @property
    def port_reflection_db(self) -> Floats:
        return decibels(np.abs(self.active_reflection) ** 2)

    @property
    def scan_loss_db(self) -> Floats:
        """The gain given up against a beam at broadside."""
        return np.interp(0, self.theta_deg, self.gain_dbi) - self.gain_dbi


def _cut(array: CharacterizedArray, theta_deg: Floats, phi_deg: float) -> Complexes:
    return array.embedded.on_grid(np.radians(theta_deg), np.radians([phi_deg]))[:, 0]

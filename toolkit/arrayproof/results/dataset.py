"""A result as an xarray Dataset."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.design.arguments import wrong_argument
from arrayproof.patterns.sky import decibels, power
from arrayproof.results.records import Evaluation, FullWave

_FINEST_DEG = 0.1


def dataset(
    array: Array, evaluations: Sequence[Evaluation], step_deg: float, attributes: Mapping[str, Any]
) -> Any:
    """The step is rounded so that theta ends at 180 degrees."""
    try:
        import xarray
    except ImportError:
        raise InputError(
            'to_xarray needs xarray. Run: pip install xarray, or install the extra "xarray".'
        ) from None
    if (
        isinstance(step_deg, bool)
        or not isinstance(step_deg, Real)
        or not _FINEST_DEG <= float(step_deg) <= 90
    ):
        raise wrong_argument("step_deg", step_deg, f"a number of degrees from {_FINEST_DEG} to 90")
    steps = round(180 / step_deg)
    theta, phi = np.linspace(0, 180, steps + 1), np.linspace(0, 360, 2 * steps + 1)[:-1]
    sphere, angles = ("theta_deg", "phi_deg"), (np.radians(theta)[:, None], np.radians(phi))
    coordinates: dict[str, Any] = {
        "pattern": [each.kind for each in evaluations],
        "theta_deg": theta,
        "phi_deg": phi,
        "element": np.arange(1, len(array) + 1),
        "x_m": ("element", array.positions[:, 0].copy()),
        "y_m": ("element", array.positions[:, 1].copy()),
    }
    levels = np.array(
        [decibels(power(each.pattern, *angles) / each.metrics.peak_field**2) for each in evaluations]
    )
    variables = {
        "weights": ("element", array.weights.copy(), {}),
        "level_db": (("pattern", *sphere), levels, {"units": "dB", "long_name": "Level from the peak"}),
    }
    has_gain = evaluations[0].peak_gain_dbi is not None
    if has_gain:
        offsets = [
            each.gain_dbi(theta[:1], 0)[0] - level[0, 0]
            for each, level in zip(evaluations, levels, strict=True)
        ]
        gains = levels + np.array(offsets)[:, None, None]
        variables["gain_dbi"] = (("pattern", *sphere), gains, {"units": "dBi", "long_name": "Gain"})
    if isinstance(wave := evaluations[-1], FullWave):
        if has_gain:
            field = wave.pattern.field(*angles) / np.sqrt(wave.driven.incident_power)
            variables |= {
                name: (sphere, field[..., index], {}) for index, name in enumerate(("e_theta", "e_phi"))
            }
        if wave.driven.has_match:
            ports = [port.number for port in wave.board.ports]
            coordinates |= {"frequency_hz": wave.driven.band.copy(), "port": ports}
            variables["active_reflection"] = (("frequency_hz", "port"), wave.driven.active_reflection, {})
            if wave.characterized and np.array_equal(wave.characterized.band, wave.driven.band):
                coordinates["driven_port"] = ports
                variables["s"] = (
                    ("frequency_hz", "port", "driven_port"),
                    wave.characterized.scattering.copy(),
                    {},
                )
    return xarray.Dataset(variables, coordinates, dict(attributes))

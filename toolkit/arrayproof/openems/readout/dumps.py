"""Reading what openEMS 0.0.35 to 0.37 writes: probe files and HDF5 field dumps."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from arrayproof.core.errors import SolverError
from arrayproof.core.numeric import Complexes, Floats

_BLOCK_VALUES = 4_000_000


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, KeyError, ValueError) as error:
        raise SolverError(f"openEMS left no usable {path.name} ({error}).") from error


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import h5py  # a cached run needs none

    with _reading(path), h5py.File(path, "r") as file:
        yield file


def read_probe(path: Path, samples: int) -> tuple[Floats, Floats]:
    """The times and values of the first `samples` rows."""
    with _reading(path):
        # A line without its end may stop within a number.
        complete = path.read_text().split("\n")[:-1]
        rows = [line.split()[:2] for line in complete if line and line[0] != "%"]
        if len(rows) < samples:
            raise ValueError(f"it has {len(rows)} of {samples} samples")
        times, values = np.array(rows[:samples], float).T
    return times, values


def _as_xyz(values: np.ndarray, dataset: Any) -> np.ndarray:
    """Order the last three axes as x, y, z. From 0.37 a dataset says how it is ordered."""
    order = dataset.attrs.get("d_order", "NZYX")
    order = order.decode() if isinstance(order, bytes) else str(order)
    if order.upper() not in ("NXYZ", "NZYX"):
        raise ValueError(f"its axes are in the unknown order {order}")
    return values if order.upper() == "NXYZ" else values.swapaxes(-1, -3)


def _snapshots(file: Any, samples: int) -> list[str]:
    names = sorted(file["FieldData/TD"], key=int)
    if len(names) < samples:
        raise ValueError(f"it has {len(names)} of {samples} samples")
    return [f"FieldData/TD/{name}" for name in names[:samples]]


def _values(file: Any, name: str) -> np.ndarray:
    values: np.ndarray = file[name][()].ravel()
    if not np.isfinite(values).all():
        raise ValueError("the run diverged: its fields are not finite")
    return values


def read_history(path: Path, samples: int, channels: int) -> Floats:
    """About `channels` signals spread over a dump, (samples, channels)."""
    with _opened(path) as file:
        names = _snapshots(file, samples)
        size = file[names[0]].size
        picked = np.unique(np.random.default_rng(0).integers(size, size=channels))
        return np.array([_values(file, name)[picked] for name in names], float)


def read_spectra(
    path: Path, coordinates: Sequence[Floats], weights: Complexes, frequencies: Floats
) -> Complexes:
    """`weights` (F, T) applied to a time-domain dump that must lie at `coordinates`. (F, 3, x, y, z)."""
    with _opened(path) as file:
        for name, expected in zip("xyz", coordinates, strict=True):
            lines = file[f"Mesh/{name}"][()]
            if lines.shape != expected.shape or not np.allclose(lines, expected, rtol=1e-6, atol=1e-8):
                raise ValueError(f"it does not lie on the mesh lines in {name} that were asked for")
        names = _snapshots(file, weights.shape[1])
        first = file[names[0]]
        scale = np.abs(weights).max()
        parts = np.concatenate([weights.real, weights.imag]) / scale
        total = np.zeros((len(parts), first.size))
        step = max(1, _BLOCK_VALUES // first.size)
        for start in range(0, len(names), step):
            block = np.array([_values(file, name) for name in names[start : start + step]], float)
            total += parts[:, start : start + step] @ block
        # H is sampled half a time step after E.
        delay = np.exp(-2j * np.pi * frequencies * float(np.ravel(first.attrs["time"])[0]))
        spectra = (total[: len(weights)] + 1j * total[len(weights) :]) * delay[:, None] * scale
        spectra = _as_xyz(spectra.reshape(-1, *first.shape), first)
        if spectra.shape[1:] != (3, *map(len, coordinates)):
            raise ValueError(f"its fields have the shape {first.shape}, which does not fit its mesh lines")
        return spectra

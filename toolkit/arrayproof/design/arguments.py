"""The arguments of the Python API, held to the design file's rules: what has one meaning is taken."""

import os
import reprlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import TypeAdapter, ValidationError

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.core.progress import SILENT, Progress
from arrayproof.core.units import meters_per, plain
from arrayproof.design.fields import Count

_FLAG, _COUNT = TypeAdapter(bool), TypeAdapter[int](Count)
_LARGEST_WEIGHT = 1e100  # and its inverse, so that powers stay within floating point


def wrong_argument(name: str, found: object, expected: str) -> InputError:
    """The error for the argument `name`. `expected` may go on with a sentence on the cure."""
    return InputError(f"{name}: found {reprlib.repr(found)}; expected {expected}.")


def plain_data(value: Any) -> Any:
    """NumPy's numbers and arrays, ranges and iterators as Python's own numbers and lists, at any depth."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: plain_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range | Iterator):
        return [plain_data(item) for item in value]
    return value


def as_list(value: Any) -> list[Any]:
    """Several values, or one on its own; text is one value."""
    if isinstance(value, np.ndarray):
        return value.ravel().tolist()
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping):
        return [plain_data(item) for item in value]
    return [plain_data(value)]


def as_flag(name: str, value: object) -> bool:
    """None counts as False."""
    try:
        return value is not None and _FLAG.validate_python(plain_data(value))
    except ValidationError:
        raise wrong_argument(name, value, "True or False") from None


def as_choice(name: str, value: object, choices: Collection[str]) -> str:
    """In any case, and with a space or a hyphen for an underscore."""
    word = value.strip().lower().replace(" ", "_").replace("-", "_") if isinstance(value, str) else ""
    if word not in choices:
        raise wrong_argument(name, value, "one of " + ", ".join(f'"{each}"' for each in choices))
    return word


def as_number(name: str, value: object, expected: str) -> float:
    """One finite real number."""
    if (numbers := _numbers(name, value, "fiu", expected)).size != 1:
        raise wrong_argument(name, value, expected)
    return float(numbers.item())


def as_jobs(value: object) -> int | None:
    """A number of cores; None for all."""
    try:
        return None if value is None else _COUNT.validate_python(plain_data(value))
    except ValidationError:
        raise wrong_argument(
            "jobs", value, "a whole number, 1 or more. Leave it out to use every core"
        ) from None


def as_path(name: str, value: object, expected: str) -> Path:
    """With ~ expanded. `expected` says what it should be the path of."""
    text = os.fsdecode(value) if isinstance(value, str | bytes | os.PathLike) else ""
    if not text.strip() or "\0" in text:
        raise wrong_argument(name, value, expected)
    try:
        return Path(text).expanduser()
    except RuntimeError:  # no such user: a name that merely starts with ~
        return Path(text)


def as_progress(value: Any) -> Progress:
    if value is None:
        return SILENT
    if isinstance(value, type) or not all(
        callable(getattr(value, name, None)) for name in ("note", "advance")
    ):
        raise wrong_argument(
            "progress", value, "an instance of a subclass of arrayproof.Progress. Leave it out for silence"
        )
    return value


def _numbers(name: str, value: object, kinds: str, expected: str) -> np.ndarray:
    """`kinds` are the allowed `dtype.kind`s."""
    try:
        numbers = np.asarray(value)
    except (ValueError, TypeError):
        raise wrong_argument(name, value, expected) from None
    if numbers.dtype.kind not in kinds:
        raise wrong_argument(name, value, expected)
    if not np.isfinite(numbers).all():
        index = int(np.argmin(np.isfinite(numbers)))
        place = f"{name}, value {index + 1}" if numbers.size > 1 else name
        raise wrong_argument(place, numbers.flat[index].item(), "a finite number")
    return numbers


def as_angles(theta: ArrayLike, phi: ArrayLike, unit: str = "radians") -> tuple[Floats, Floats]:
    """As arrays of shapes that broadcast."""
    expected = f"real angles in {unit}, such as " + (
        "np.radians([0, 20])" if unit == "radians" else "[0, 20]"
    )
    theta = _numbers("theta", theta, "fiu", expected).astype(float, copy=False)
    phi = _numbers("phi", phi, "fiu", expected).astype(float, copy=False)
    try:
        np.broadcast(theta, phi)
    except ValueError:
        raise InputError(
            f"theta and phi: found the shapes {theta.shape} and {phi.shape}, which do not go together. "
            "Give as many of each, or one phi; for a grid, pass theta[:, None]."
        ) from None
    return theta, phi


def as_weights(weights: ArrayLike, ports: int) -> Complexes:
    """(ports,), from a list, a row or a column of incident waves. Booleans turn ports on and off."""
    expected = f"one real or complex number for each port, {ports} in all"
    numbers = _numbers("weights", weights, "cfiub", expected)
    if numbers.size != ports or max(numbers.shape, default=1) != ports:
        raise InputError(
            f"weights: found the shape {numbers.shape}; expected {expected}. Give a list in the order of "
            "elements.csv, without any element whose patch is removed."
        )
    waves = numbers.reshape(ports).astype(complex, copy=False)
    largest = np.abs(waves).max()
    if largest == 0:
        raise InputError("weights: all are zero, so nothing radiates. Give at least one port an amplitude.")
    if not 1 / _LARGEST_WEIGHT < largest < _LARGEST_WEIGHT:
        raise InputError(
            f"weights: the largest is {largest:.3g}, whose power is out of range. Scale it to 1."
        )
    return waves


def as_listed_weights(weights: ArrayLike, elements: int) -> list[complex]:
    """One for each element, from a list, a row or a column."""
    expected = f"one real or complex number for each element, {elements} in all"
    numbers = _numbers("weights", weights, "cfiub", expected)
    if numbers.size != elements or max(numbers.shape, default=1) != elements:
        cure = " Flatten a matrix in the order of the positions." if numbers.size == elements else ""
        raise InputError(f"weights: found the shape {numbers.shape}; expected {expected}.{cure}")
    return as_weights(numbers, elements).tolist()


def as_positions(positions: ArrayLike, unit: str) -> list[list[str]]:
    """Each element's x and y as lengths of a design file, from (N,) along x or (N, 2)."""
    if not isinstance(unit, str) or meters_per(plain(unit), 1) is None:
        raise wrong_argument("unit", unit, '"m", "mm", "cm", "um", "mil", "in" or "lambda"')
    expected = "real numbers of the shape (N,) along x, or (N, 2) for x and y"
    numbers = _numbers("positions", positions, "fiu", expected).astype(float)
    rows = numbers[:, None] if numbers.ndim == 1 else numbers
    if rows.ndim != 2 or not rows.size or rows.shape[1] > 3 or rows[:, 2:].any():
        cure = "The board is flat; with x and y as rows, pass positions.T"
        raise InputError(f"positions: found the shape {numbers.shape}; expected {expected}. {cure}.")
    return [[f"{length!r} {unit}" for length in (*row, 0.0)[:2]] for row in rows.tolist()]

"""`full-wave.npz`: an output folder's fields and port waves. docs/commands.md gives the layout."""

import io
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.models.mills import Multiplied
from arrayproof.patterns.models.series import SphereSeries
from arrayproof.patterns.network.driven import DrivenArray
from arrayproof.patterns.network.excitation import FeedResponse

FULL_WAVE = "full-wave.npz"
FORMAT = 1
_WAVES = ("band", "incident", "reflected")
# At one frequency. The pattern is the driven array's own, or its product with a Mills cross's second arm.
Fields = tuple[DrivenArray, Pattern]


def full_wave_npz(by_frequency: Sequence[Fields]) -> bytes:
    """The design frequency comes first."""
    arrays: dict[str, Any] = {"format": FORMAT, "frequency_hz": [each.frequency for each, _ in by_frequency]}
    for index, (driven, pattern) in enumerate(by_frequency):
        arrays[f"{index}/radiated_power"] = driven.radiated_power
        if index == 0 or driven.incident is not by_frequency[0][0].incident:
            arrays |= {f"{index}/{name}": getattr(driven, name) for name in _WAVES}
        arrays |= driven.feed.arrays(f"{index}/") if driven.feed else {}
        series = {"field": driven.pattern} | (
            {"arm": pattern.second} if isinstance(pattern, Multiplied) else {}
        )
        arrays |= {
            f"{index}/{name}/{key}": value
            for name, each in series.items()
            for key, value in vars(each).items()
        }
    content = io.BytesIO()
    np.savez(content, **arrays)
    return content.getvalue()


def read_full_wave(path: Path) -> list[Fields]:
    """What `full_wave_npz` was given."""
    try:
        with path.open("rb") as stream, np.load(stream, allow_pickle=False) as file:
            if (version := file["format"]) <= FORMAT:
                return [_fields(file, *each) for each in enumerate(file["frequency_hz"].tolist())]
    except (OSError, ValueError, KeyError, TypeError, EOFError, BadZipFile) as error:
        raise InputError(f"{path}: it is damaged ({error}). Remove it, or verify the folder again.") from None
    raise InputError(
        f"{path}: its format is {version}, but this arrayproof reads up to {FORMAT}. Upgrade arrayproof."
    )


def _fields(file: Any, index: int, frequency: float) -> Fields:
    def series(name: str) -> SphereSeries:
        coefficients, center, radius = (
            file[f"{index}/{name}/{key}"] for key in ("coefficients", "center", "electrical_radius")
        )
        return SphereSeries(coefficients, center, float(radius))

    waves = (file[f"{index if f'{index}/band' in file else 0}/{name}"] for name in _WAVES)
    power, fed = float(file[f"{index}/radiated_power"]), FeedResponse.stored_in(file, f"{index}/")
    driven = replace(DrivenArray(frequency, series("field"), power, *waves), feed=fed)
    return driven, Multiplied(
        driven.pattern, series("arm")
    ) if f"{index}/arm/center" in file else driven.pattern

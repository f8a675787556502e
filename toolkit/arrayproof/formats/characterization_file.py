"""`characterization.h5`: a board's S-matrix and embedded patterns. docs/coupling.md gives the layout."""

import io
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from arrayproof.design.errors import InputError
from arrayproof.geometry.board import Board, Patch, Placement, Substrate
from arrayproof.patterns.characterized import CharacterizedArray
from arrayproof.patterns.series import SphereSeries

CHARACTERIZATION = "characterization.h5"
FORMAT = 1


@dataclass(frozen=True, eq=False)
class Characterization:
    array: CharacterizedArray
    board: Board
    run: Mapping[str, Any]  # how it was obtained, as under "run" in result.json


def characterization_h5(characterization: Characterization) -> bytes:
    import h5py

    array, content = characterization.array, io.BytesIO()
    with h5py.File(content, "w") as file:
        file.attrs.update(
            format=FORMAT,
            frequency_hz=array.frequency,
            electrical_radius=array.embedded.electrical_radius,
            k_center=array.embedded.center,
        )
        file["board"] = json.dumps(asdict(characterization.board))
        file["run"] = json.dumps(dict(characterization.run))
        file["band_hz"] = array.band
        for name, values in (("scattering", array.scattering), ("embedded", array.embedded.samples())):
            file.create_dataset(name, data=values.astype(np.complex64), fletcher32=True)
    return content.getvalue()


def _board(fields: dict[str, Any]) -> Board:
    placements = tuple(Placement(**each | {"patch": Patch(**each["patch"])}) for each in fields["placements"])
    return Board(Substrate(**fields["substrate"]), placements, fields["margin"])


def read_characterization(path: Path) -> Characterization:
    import h5py

    try:
        with h5py.File(path, "r") as file:
            facts = dict(file.attrs)
            if facts["format"] <= FORMAT:
                board = _board(json.loads(file["board"][()]))
                samples, scattering = (file[name][()].astype(complex) for name in ("embedded", "scattering"))
                if not len(board.placements) == samples.shape[-1] == scattering.shape[-1]:
                    raise ValueError("its numbers of ports differ")
                embedded = SphereSeries.from_samples(
                    samples, facts["k_center"], float(facts["electrical_radius"])
                )
                frequency, band = float(facts["frequency_hz"]), file["band_hz"][()]
                array = CharacterizedArray(frequency, board.centers, embedded, band, scattering)
                return Characterization(array, board, json.loads(file["run"][()]))
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        cause = "there is no such file" if isinstance(error, FileNotFoundError) else f"it is damaged: {error}"
        raise InputError(
            f"{path}: cannot read this characterization ({cause}). Run `arrayproof characterize` again, "
            "or remove simulation.characterization from the design."
        ) from None
    raise InputError(
        f"{path}: its format is {facts['format']}, but this arrayproof reads up to {FORMAT}. "
        "Upgrade arrayproof."
    )

"""`characterization.h5`: a board's S-matrix and embedded patterns. docs/coupling.md gives the layout."""

import io
import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.geometry.board import Board, Placement, Substrate
from arrayproof.geometry.build import board_of_ports
from arrayproof.geometry.elements.inset import InsetPatch
from arrayproof.geometry.elements.patch import Patch
from arrayproof.patterns.models.series import SphereSeries
from arrayproof.patterns.network.characterized import CharacterizedArray
from arrayproof.patterns.network.run_record import ImportRecord, RunRecord

CHARACTERIZATION = "characterization.h5"
FORMAT = 1


@dataclass(frozen=True, eq=False)
class Characterization:
    """A board with its embedded patterns and S-matrix, and how they were obtained."""

    array: CharacterizedArray
    board: Board
    run: RunRecord | ImportRecord


def characterization_h5(characterization: Characterization) -> bytes:
    import h5py

    array, content = characterization.array, io.BytesIO()
    # From this version of HDF5 on, attributes and indexes have checksums, as each dataset has below.
    with h5py.File(content, "w", libver=("v110", "v110")) as file:
        file.attrs.update(
            format=FORMAT,
            frequency_hz=array.frequency,
            electrical_radius=array.embedded.electrical_radius,
            k_center=array.embedded.center,
        )
        datasets = {
            "board": np.array([json.dumps(_board_fields(characterization.board)).encode()]),
            "run": np.array([json.dumps(characterization.run.to_dict()).encode()]),
            "band_hz": array.band,
            "scattering": array.scattering.astype(np.complex64),
            "embedded": array.embedded.samples().astype(np.complex64),
        }
        for name, values in datasets.items():
            file.create_dataset(name, data=values, chunks=values.shape, fletcher32=True)
    return content.getvalue()


def _board_fields(board: Board) -> dict[str, Any]:
    """What the board was drawn from, which is all that format 1 holds."""
    fields = {"substrate": asdict(board.substrate), "placements": [asdict(each) for each in board.placements]}
    return fields | {"margin": board.margin, "conductivity": board.conductivity}


def _board(fields: dict[str, Any], frequency: float) -> Board:
    def patch(sizes: dict[str, float]) -> Patch | InsetPatch:
        return InsetPatch(**sizes) if "inset_depth" in sizes else Patch(**sizes)

    placements = tuple(Placement(**each | {"patch": patch(each["patch"])}) for each in fields["placements"])
    substrate = Substrate(**fields["substrate"])
    return board_of_ports(substrate, placements, fields["margin"], fields.get("conductivity"), frequency)


def _contents(file: Any) -> Characterization:
    fields, run = (json.loads(np.asarray(file[name]).item()) for name in ("board", "run"))
    board, band, facts = _board(fields, float(file.attrs["frequency_hz"])), file["band_hz"][()], file.attrs
    samples, scattering = (file[name][()].astype(complex) for name in ("embedded", "scattering"))
    ports = len(board.placements)
    if samples.shape[2:] != (2, ports) or scattering.shape != (len(band), ports, ports):
        raise ValueError("the sizes of its parts differ")
    if not (np.isfinite(samples).all() and np.isfinite(scattering).all()):
        raise ValueError("some of its values are not numbers")
    embedded = SphereSeries.from_samples(samples, facts["k_center"], float(facts["electrical_radius"]))
    array = CharacterizedArray(float(facts["frequency_hz"]), board.centers, embedded, band, scattering)
    return Characterization(array, board, RunRecord.from_dict(run))


def read_characterization(path: Path) -> Characterization:
    """Raises InputError for a file that is damaged, or of a later format."""
    import h5py

    try:
        # Opened here, since HDF5's own file locks fail on some network disks.
        with path.open("rb") as stream, h5py.File(stream, "r") as file:
            version = file.attrs["format"]
            if version <= FORMAT:
                return _contents(file)
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or f"it is damaged, or another kind of file: {error}"
        raise InputError(
            f"{path}: cannot read this characterization ({cause}). Remove simulation.characterization "
            "from the design; `arrayproof characterize` then makes a new one."
        ) from None
    raise InputError(
        f"{path}: its format is {version}, but this arrayproof reads up to {FORMAT}. Upgrade arrayproof."
    )

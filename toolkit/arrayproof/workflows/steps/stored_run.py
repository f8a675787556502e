"""What an earlier job left in its output folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.design.arguments import as_path
from arrayproof.design.catalog import case_names
from arrayproof.design.load import DesignSource
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.formats.result_json import read_result_json
from arrayproof.formats.tables.elements import read_element_table
from arrayproof.geometry.board import Board
from arrayproof.geometry.build import sketch_board
from arrayproof.workflows.steps.output import ELEMENTS, RESULT, SECOND
from arrayproof.workflows.steps.prepare import checked_array
from arrayproof.workflows.steps.subarrays import shared_board

Subarray = tuple[Design, Array, Board]


def run_folder(source: DesignSource) -> Path | None:
    """None for any other source, such as a user's own folder whose design steers or synthesizes a table."""
    if isinstance(source, Design | Mapping) or source in case_names():
        return None
    folder = as_path("design", source, "the path of a folder")
    return folder if all((folder / name).is_file() for name in (ELEMENTS, RESULT)) else None


def hardware_of(synthesis: Mapping[str, Any] | None) -> Synthesis | None:
    """The steps of amplitude and phase, from the account of a synthesis as in result.json."""
    keys = ("vary", "amplitude_bits", "attenuator_step_db", "phase_bits")
    return Synthesis(**{key: synthesis[key] for key in keys}) if synthesis else None


def stored_hardware(folder: Path) -> Synthesis | None:
    """A repaired or tuned folder's design has no [synthesis], yet its weights keep to that one's steps."""
    try:
        return hardware_of(read_result_json(folder / RESULT)["synthesis"])
    except (InputError, ValueError, KeyError, TypeError):
        return None


def stored_subarrays(folder: Path, design: Design) -> list[Subarray]:
    """The design, the final array and the board of each. `design` is the folder's."""

    def array_in(path: Path) -> Array:
        table = read_element_table(path, design.frequency)
        if table.weights is None:
            raise InputError(f"{path}: it has no weights. Name the design file instead.")
        return Array(table.positions, table.weights)

    first = array_in(folder / ELEMENTS)
    if design.shared is None:
        return [(design, first, sketch_board(design, first))]
    board = shared_board(design, checked_array(design), first)
    return [
        (design.first_subarray(), first, board),
        (design.second_subarray(), array_in(folder / f"{SECOND}{ELEMENTS}"), board),
    ]

"""The final weights that an earlier job left in its output folder."""

import json
from collections.abc import Mapping
from pathlib import Path

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.design.arguments import as_path
from arrayproof.design.catalog import case_names
from arrayproof.design.load import changed
from arrayproof.design.spec import Design
from arrayproof.formats.tables.elements import read_element_table
from arrayproof.geometry.board import Board
from arrayproof.geometry.build import sketch_board
from arrayproof.workflows import steps
from arrayproof.workflows.output import ELEMENTS, RESULT, SECOND
from arrayproof.workflows.shared_aperture import shared_board

Subarray = tuple[Design, Array, Board]


def run_folder(source: steps.DesignSource) -> Path | None:
    """None for any other source, such as a user's own folder whose design steers or synthesizes a table."""
    if isinstance(source, Design | Mapping) or source in case_names():
        return None
    folder = as_path("design", source, "the path of a folder")
    return folder if all((folder / name).is_file() for name in (ELEMENTS, RESULT)) else None


def with_hardware_of_run(source: steps.DesignSource, design: Design) -> Design:
    """A repaired or tuned folder's design has no [synthesis], yet its weights keep to that one's bits."""
    if design.synthesis is not None or (folder := run_folder(source)) is None:
        return design
    try:
        found = json.loads((folder / RESULT).read_bytes())["synthesis"]
        hardware = {key: found[key] for key in ("vary", "amplitude_bits", "attenuator_step_db", "phase_bits")}
    except (OSError, ValueError, KeyError, TypeError):
        return design
    return changed(design, synthesis=hardware)


def stored_subarrays(source: steps.DesignSource, design: Design) -> list[Subarray]:
    """Nothing unless the source is an output folder."""
    if (folder := run_folder(source)) is None:
        return []

    def array_in(path: Path) -> Array:
        table = read_element_table(path, design.frequency)
        if table.weights is None:
            raise InputError(f"{path}: it has no weights. Name the design file instead.")
        return Array(table.positions, table.weights)

    first = array_in(folder / ELEMENTS)
    if design.shared is None:
        return [(design, first, sketch_board(design, first))]
    board = shared_board(design, steps.checked_array(design), first)
    return [
        (design, first, board),
        (design.second_subarray(), array_in(folder / f"{SECOND}{ELEMENTS}"), board),
    ]

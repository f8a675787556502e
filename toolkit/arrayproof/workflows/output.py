"""Which files a job leaves in its output folder."""

from itertools import chain
from pathlib import Path

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.file_kinds import is_pattern_set
from arrayproof.core.progress import named_step
from arrayproof.design.arguments import as_path
from arrayproof.design.dump import design_toml
from arrayproof.design.load import changed
from arrayproof.design.spec import Design
from arrayproof.formats.characterization_file import (
    CHARACTERIZATION,
    Characterization,
    characterization_h5,
    read_characterization,
)
from arrayproof.formats.cuts_table import cuts_csv
from arrayproof.formats.front_table import FRONT, FRONT_TABLES, front_files
from arrayproof.formats.output_folder import check_folder, is_own_file, write_folder
from arrayproof.formats.result_json import result_json
from arrayproof.formats.tables.elements import assigned_ports, element_table_csv
from arrayproof.formats.touchstone import touchstone_name, touchstone_text
from arrayproof.fullwave.source import same_board
from arrayproof.report.blocks import FIGURE_FILES
from arrayproof.results.result import Result

REPORT, RESULT, ELEMENTS = "report.html", "result.json", "elements.csv"
SECOND = "second-"  # before the name of each file of a second subarray
_DESIGN, _CUTS = "design.toml", "cuts.csv"
_OF_A_SUBARRAY = (ELEMENTS, _CUTS, REPORT, *chain(*FIGURE_FILES.values()))


class Output:
    """An output folder, checked before the work starts. With no folder, nothing is written."""

    def __init__(self, folder: str | Path | None, design: Design, *, characterizing: int = 0) -> None:
        """`characterizing` is the number of ports, where the job makes a characterization."""
        self._folder = None if folder is None else as_path("output", folder, "the path of a folder")
        self._table: dict[str, bytes] = {}
        self._weights: dict[str, bytes] = {}
        self._stored: dict[str, bytes] = {}
        if self._folder is None:
            return
        # Copied now: the folder must hold the files that were run, even if they are edited meanwhile.
        if table := design.layout.file:
            self._table = {f"input-table{table.suffix.lower()}": _content(table)}
        if weights := design.excitation.weights_file:
            self._weights = {f"input-weights{weights.suffix.lower()}": _content(weights)}
        # An imported set can be large, so it stays where it is.
        self._imported = is_pattern_set(design.simulation.characterization)
        if (stored := design.simulation.characterization) and not self._imported:
            self._stored = {CHARACTERIZATION: _content(stored)}
        names = [*self._table, *self._weights, *self._stored, _DESIGN, RESULT, *_OF_A_SUBARRAY]
        if design.shared is not None:
            names += [SECOND + name for name in _OF_A_SUBARRAY]
        if design.synthesis is not None and design.synthesis.objective == "pareto":
            names += [FRONT, *(path.name for path in self._folder.glob(FRONT_TABLES))]
        if characterizing:
            names += [CHARACTERIZATION, touchstone_name(characterizing)]
        check_folder(self._folder, names)

    @named_step("Writing the report")
    def write(self, result: Result, made: Characterization | None = None) -> None:
        if self._folder is None:
            return
        design, table = result.design, next(iter(self._table), None)
        shown = _tables_and_report(result)
        if result.second is not None:
            shown |= {SECOND + name: each for name, each in _tables_and_report(result.second).items()}
        texts: dict[str, str] = {}
        touchstone = touchstone_name(len(result.board.placements))
        stored: dict[str, bytes]
        if self._imported:
            stored, spared = {}, [CHARACTERIZATION]
            if made and made.array.has_match:
                texts[touchstone] = touchstone_text(made.array, result.board.elements)
        elif made is None:
            stored, spared = self._carried_over(self._folder, result, touchstone)
        else:
            stored, spared = {CHARACTERIZATION: characterization_h5(made)}, []
            texts[touchstone] = touchstone_text(made.array, result.board.elements)
        if _weights_are_final(result):
            shown[ELEMENTS] = element_table_csv(
                result.array, assigned_ports(design, len(result.array))
            ).encode()
            design, table = _with_final_weights(design), ELEMENTS
        simulation = design.simulation.model_copy(update={"characterization": None})
        texts[_DESIGN] = design_toml(
            design if self._imported else design.model_copy(update={"simulation": simulation}),
            table_file=table,
            weights_file=next(iter(self._weights), None),
            characterization=next(iter(stored), None),
        )
        texts[RESULT] = result_json(result.to_dict())
        files = (
            self._table
            | self._weights
            | stored
            | shown
            | {name: text.encode() for name, text in texts.items()}
        )
        write_folder(self._folder, files, spared)

    def _carried_over(
        self, folder: Path, result: Result, touchstone: str
    ) -> tuple[dict[str, bytes], list[str]]:
        """The characterization that the folder's design is to name, and the earlier files that stay.

        A characterization is costly, so it stays; but beside another board's results it would mislead.
        """
        here, named = folder / CHARACTERIZATION, result.design.simulation.characterization
        stored, earlier = {}, _of_this_board(here, result)
        if named and _of_this_board(named, result):
            stored = self._stored
        elif earlier and result.full_wave and earlier.run == result.full_wave.run:
            # The result came from the same runs, through the cache.
            stored = {CHARACTERIZATION: _content(here)} if is_own_file(here) else {}
        if earlier is None:
            # The user's design must still load.
            return stored, [CHARACTERIZATION] if named and named.resolve() == here.resolve() else []
        replaced = stored and stored[CHARACTERIZATION] != _content(here)
        renumbered = not np.array_equal(earlier.board.elements, result.board.elements)
        return stored, [CHARACTERIZATION] if replaced or renumbered else [CHARACTERIZATION, touchstone]


def _of_this_board(path: Path, result: Result) -> Characterization | None:
    try:
        found = read_characterization(path) if path.is_file() else None
    except InputError:
        return None
    if found and found.array.frequency == result.design.frequency and same_board(found.board, result.board):
        return found
    return None


def _weights_are_final(result: Result) -> bool:
    """Whether synthesis from the written design would give other weights than the result has."""
    # No table can stand for a Mills cross.
    synthesized = result.synthesized is not None and result.design.layout.arms != "multiplied"
    wanted = result.design.synthesis
    # The folder's characterization is of the final board, and the search was on one with more patches.
    on_another_board = (
        wanted and wanted.model == "embedded" and len(result.board.placements) < len(result.array)
    )
    return result.compensation is not None or (synthesized and bool(result.tuning or on_another_board))


def _with_final_weights(design: Design) -> Design:
    """The design that verifies the result's weights, rather than synthesizing them again."""
    layout = {"kind": "table", "file": ELEMENTS, "unused": design.layout.unused}
    excitation, limit_db = dict.fromkeys(("taper", "weights", "read")), design.max_reflection_db
    goal = design.goal if limit_db is None else {"max_reflection_db": limit_db}
    return changed(design, layout=layout, excitation=excitation, goal=goal, synthesis=None)


def _tables_and_report(result: Result) -> dict[str, bytes]:
    from arrayproof.report.page import report_html, sections_of
    from arrayproof.report.pictures import figure_files

    cuts, sections = result.cuts, sections_of(result)
    texts = {
        ELEMENTS: element_table_csv(result.array),
        _CUTS: cuts_csv(cuts.phi_deg, cuts.theta_deg, cuts.levels_db),
        REPORT: report_html(result, sections),
    } | (front_files(result.synthesized.front) if result.synthesized and result.synthesized.front else {})
    return {name: text.encode() for name, text in texts.items()} | figure_files(sections)


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path}: cannot read this file, which the design names ({error.strerror})."
        ) from error

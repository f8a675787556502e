"""Another solver's pattern of each port, with its S-matrix if there is one."""

from pathlib import Path

from arrayproof.core.errors import InputError
from arrayproof.design.spec import Design
from arrayproof.formats.characterization_file import Characterization
from arrayproof.formats.fields.pattern_set import import_set
from arrayproof.formats.tables.elements import port_names
from arrayproof.fullwave.source import FullWaveSource
from arrayproof.geometry.board import Board
from arrayproof.patterns.network.run_record import ImportRecord


class ImportedSource(FullWaveSource):
    """The set at `path`, at the design's frequency. The board gives only the positions."""

    def __init__(self, path: Path, design: Design, board: Board) -> None:
        array, notes = import_set(path, board.centers, design.frequency, port_names(design, board.elements))
        if design.max_reflection_db is not None and not array.has_match:
            table = "goal" if design.goal and design.goal.max_reflection_db else "synthesis"
            raise InputError(
                f"{table}.max_reflection_db: it needs the set's Touchstone file. Put that beside the "
                "patterns, or leave the key out."
            )
        super().__init__(board, Characterization(array, board, ImportRecord(path.name)))
        self._path, self._design = path, design
        self.warnings += notes

    def at(self, frequency: float) -> FullWaveSource:
        other = ImportedSource(
            self._path, self._design.model_copy(update={"frequency": frequency}), self.board
        )
        self.warnings += other.warnings
        return other

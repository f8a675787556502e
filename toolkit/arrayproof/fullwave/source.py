"""What every source of full-wave patterns answers, and the simplest one: embedded patterns in hand."""

from dataclasses import dataclass
from pathlib import Path

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes
from arrayproof.formats.characterization_file import Characterization
from arrayproof.geometry.board import Board
from arrayproof.patterns.network.driven import DrivenArray
from arrayproof.patterns.network.run_record import ImportRecord, RunRecord


@dataclass(frozen=True, eq=False)
class Response:
    """A board's response to one set of weights, and how it was obtained."""

    driven: DrivenArray
    record: RunRecord | ImportRecord


class FullWaveSource:
    """One board at one frequency. Weights are (N,): one for each row of the array.

    This class only superposes a characterization. Those that derive from it can also obtain one.
    """

    stands_for_a_run = False  # the characterization is here only because the cache held it

    def __init__(self, board: Board, characterization: Characterization | None) -> None:
        self.board, self.characterization = board, characterization
        self.warnings: list[str] = []

    @property
    def runs_to_characterize(self) -> int:
        """How many solver runs `characterize` would start."""
        return 0

    def characterize(self, *, symmetry: bool = True, keep: Path | None = None) -> Characterization:
        """The S-matrix and the embedded patterns. The options are for solver runs."""
        assert self.characterization is not None
        return self.characterization

    def superpose(self, weights: Complexes) -> Response:
        """From the embedded patterns, which are obtained if need be."""
        known = self.characterize()
        return Response(known.array.drive(weights[self.board.elements]), known.run)

    def drive(self, weights: Complexes) -> Response:
        """In the cheapest way."""
        return self.superpose(weights)

    def recall(self, weights: Complexes) -> Response | None:
        """As `drive`, but None where that would take a solver run."""
        return self.drive(weights)

    def at(self, frequency: float) -> "FullWaveSource":
        """The same board at one of the design's further frequencies."""
        raise InputError(
            "simulation.frequencies: these embedded patterns are of one frequency. Run `verify`."
        )

    def refined(self) -> "FullWaveSource":
        """The same board at the next quality."""
        raise InputError("simulation.converge: these embedded patterns cannot be refined. Run `verify`.")

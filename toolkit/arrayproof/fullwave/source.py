"""Where a board's full-wave patterns come from: its characterization if there is one, or driven runs."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from arrayproof.core.errors import InputError
from arrayproof.core.file_kinds import is_pattern_set
from arrayproof.core.numeric import Complexes
from arrayproof.core.progress import Progress
from arrayproof.design.arguments import as_jobs, as_progress, wrong_argument
from arrayproof.design.spec import Design, Simulation, finer_than
from arrayproof.formats.characterization_file import Characterization, read_characterization
from arrayproof.formats.fields.pattern_set import import_set
from arrayproof.formats.tables.elements import port_names
from arrayproof.geometry.board import Board
from arrayproof.geometry.overlaps import refuse_overlaps
from arrayproof.openems.characterize import PortRuns
from arrayproof.openems.launch.cost import MAX_CHARACTERIZED_PORTS
from arrayproof.openems.mesh.quality import next_resolution
from arrayproof.openems.simulate import drive_array, was_driven
from arrayproof.patterns.network.driven import DrivenArray
from arrayproof.patterns.network.run_record import ImportRecord, RunRecord

Driven = tuple[DrivenArray, RunRecord | ImportRecord]


@dataclass
class Resources:
    """What one job's solver runs may use, and the bench of each board that it has met."""

    progress: Progress
    jobs: int | None = None
    scheduler: str | None = None
    _benches: dict[tuple[Board, float, Simulation], "Bench"] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        self.progress, self.jobs = as_progress(self.progress), as_jobs(self.jobs)
        if self.scheduler is not None and not (isinstance(self.scheduler, str) and self.scheduler.strip()):
            expected = 'the address of a dask scheduler, such as "tcp://host:8786". Leave it out to run here'
            raise wrong_argument("scheduler", self.scheduler, expected)

    def bench(self, design: Design, board: Board) -> "Bench":
        key = board, design.frequency, design.simulation
        if key not in self._benches:
            self._benches[key] = Bench(design, board, self)
        return self._benches[key]

    @property
    def solver_runs(self) -> int:
        return sum(bench.solver_runs for bench in self._benches.values())


def same_board(one: Board, other: Board) -> bool:
    """To within the rounding of a table's positions."""
    return one.same_as(other)


class Bench:
    """One board at one frequency and quality. It counts the solver runs made for it."""

    def __init__(
        self, design: Design, board: Board, resources: Resources, known: Characterization | None = None
    ) -> None:
        """`known` is the board's characterization, where the caller has it."""
        self.board, self._design, self._resources = board, design, resources
        self.solver_runs = 0
        self.warnings: list[str] = []
        path = design.simulation.characterization
        self.imported = is_pattern_set(path)
        if not self.imported:
            refuse_overlaps(board)
        self.characterization = known
        self.stands_for_a_run = False  # whether the characterization is here only because it was cached
        if path and known is None:
            self.characterization = self._from_set(path) if self.imported else self._from_file(path)

    def _from_set(self, path: Path) -> Characterization:
        design = self._design
        if design.simulation.converge or design.simulation.frequencies or design.shared:
            raise InputError(
                f"{path}: imported patterns are of one array at one frequency, and cannot be refined. "
                "Leave out converge, frequencies (--at) and [shared]; run each frequency on its own."
            )
        names = port_names(design, self.board.elements)
        array, notes = import_set(path, self.board.centers, design.frequency, names)
        self.warnings += dict.fromkeys(notes)
        if design.max_reflection_db is not None and not array.has_match:
            table = "goal" if design.goal and design.goal.max_reflection_db else "synthesis"
            raise InputError(
                f"{table}.max_reflection_db: it needs the set's Touchstone file. Put that beside the "
                "patterns, or leave the key out."
            )
        return Characterization(array, self.board, ImportRecord(path.name))

    def _from_file(self, path: Path) -> Characterization | None:
        stored = read_characterization(path)
        quality = stored.run["quality"]
        if stored.array.frequency != self._design.frequency or not same_board(stored.board, self.board):
            self.warnings.append(f"{path.name} is of another board or frequency, so it was not used.")
        elif quality != self._design.simulation.quality:
            self.warnings.append(f"{path.name} is of {quality} quality, so it was not used.")
        else:
            return stored
        return None

    @cached_property
    def _port_runs(self) -> PortRuns:
        return PortRuns(self.board, self._design.frequency, self._design.simulation)

    @property
    def runs_to_characterize(self) -> int:
        if self.characterization:
            return 0
        ports = len(self.board.placements)
        return ports if ports > MAX_CHARACTERIZED_PORTS else self._port_runs.missing

    def characterize(self, *, symmetry: bool = True, keep: Path | None = None) -> Characterization:
        self.stands_for_a_run = False
        if self.imported and (keep or not symmetry):
            raise InputError(
                "Imported patterns take no solver run. Leave out the options for dumps and symmetry."
            )
        if self.characterization is None or keep or not symmetry:
            design, resources = self._design, self._resources
            runs = self._port_runs
            if not symmetry:
                runs = PortRuns(self.board, design.frequency, design.simulation, symmetry=False)
            found = runs.complete(
                resources.progress, jobs=resources.jobs, scheduler=resources.scheduler, keep=keep
            )
            self.solver_runs += found.solver_runs
            self.warnings += found.warnings
            self.characterization = Characterization(found.array, self.board, found.record)
        return self.characterization

    def _job(self, weights: Complexes) -> tuple[Board, Complexes, float, Simulation]:
        return self.board, weights[self.board.elements], self._design.frequency, self._design.simulation

    def _superposed(self, weights: Complexes) -> Driven | None:
        """From embedded patterns that take no run. An earlier driven run goes first, so a repeat agrees."""
        if (known := self.characterization) is None:
            if was_driven(*self._job(weights)) or self.runs_to_characterize:
                return None
            known, self.stands_for_a_run = self.characterize(), True
        return known.array.drive(weights[self.board.elements]), known.run

    def recall(self, weights: Complexes) -> Driven | None:
        """As `drive`, but None where that would take a solver run."""
        return self._superposed(weights) or (self.drive(weights) if was_driven(*self._job(weights)) else None)

    def drive(self, weights: Complexes) -> Driven:
        """With one weight for each row of the array."""
        # Embedded patterns are of the design frequency alone.
        if not self._design.simulation.frequencies and (superposed := self._superposed(weights)):
            return superposed
        run = drive_array(*self._job(weights), self._resources.progress)
        self.solver_runs += run.solver_runs
        self.warnings += run.warnings
        return run.array, run.record

    def drive_finer(self, weights: Complexes) -> Driven:
        """A driven run at the next quality."""
        board, waves, frequency, settings = self._job(weights)
        finer = settings.model_copy(update={"quality": finer_than(settings.quality) or settings.quality})
        resolution = next_resolution(settings.quality)
        run = drive_array(board, waves, frequency, finer, self._resources.progress, resolution)
        self.solver_runs += run.solver_runs
        return run.array, run.record

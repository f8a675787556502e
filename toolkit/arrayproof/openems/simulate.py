"""The driven run: every port excited with its weight at once."""

from dataclasses import dataclass
from functools import partial

from arrayproof.design.numeric import Complexes
from arrayproof.design.progress import SILENT, Progress
from arrayproof.design.spec import Simulation
from arrayproof.geometry.board import Board
from arrayproof.openems.cache import cache_folder, claimed, load_run, run_key, store_run
from arrayproof.openems.cost import check_affordable, estimate
from arrayproof.openems.install import find_solver
from arrayproof.openems.model import Model, build_model
from arrayproof.openems.quality import RESOLUTIONS
from arrayproof.openems.record import RunRecord
from arrayproof.openems.run import run_model
from arrayproof.patterns.driven import DrivenArray

_FEWEST_GAP_CELLS = 1.5


@dataclass(frozen=True, eq=False)
class DrivenResult:
    array: DrivenArray
    record: RunRecord
    solver_runs: int
    warnings: tuple[str, ...]


def mesh_warnings(model: Model) -> list[str]:
    if model.mesh.smallest_gap_cells >= _FEWEST_GAP_CELLS:
        return []
    return [
        f"The narrowest gap between patches is only {model.mesh.smallest_gap_cells:.1f} mesh cells wide, "
        "so their coupling is uncertain. Use a higher quality, or move them apart."
    ]


def drive_array(
    board: Board,
    weights: Complexes,
    frequency: float,
    settings: Simulation,
    *,
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> DrivenResult:
    """`weights` has one incident wave for each port. A run that is in the cache needs no solver."""
    model = build_model(board, weights, frequency, RESOLUTIONS[settings.quality])
    key, warnings = run_key(model, settings), mesh_warnings(model)
    run = load_run(key)
    if run is None:
        cost = estimate(model)
        check_affordable(cost)
        solver = find_solver(settings.launcher)
        progress.note(cost.describe())
        advance = partial(progress.advance, "openEMS")
        with claimed(key, partial(advance, 0)):
            run = load_run(key) or run_model(model, settings.quality, solver, advance)
            try:
                store_run(key, run)
            except OSError as error:
                warnings.append(f"The run could not be cached in {cache_folder()} ({error.strerror}).")
    else:
        progress.note("The openEMS run is taken from the cache.")
    return DrivenResult(run.array, run.record, run.started, tuple(warnings))

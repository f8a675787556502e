"""The driven run: every port excited with its weight at once."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from arrayproof.core.numeric import Complexes
from arrayproof.core.progress import SILENT, Progress
from arrayproof.design.spec import Simulation
from arrayproof.geometry.board import Board
from arrayproof.openems.launch.cache import is_cached, load_run, run_keys
from arrayproof.openems.launch.executors import run_here
from arrayproof.openems.launch.run import Run
from arrayproof.openems.mesh.quality import RESOLUTIONS, Resolution
from arrayproof.openems.model.build import Model, build_model
from arrayproof.patterns.network.driven import DrivenArray
from arrayproof.patterns.network.run_record import RunRecord

_FEWEST_GAP_CELLS = 1.5


@dataclass(frozen=True, eq=False)
class DrivenResult:
    """What a driven run gave; `solver_runs` is 0 where the cache had it."""

    array: DrivenArray
    record: RunRecord
    solver_runs: int
    warnings: tuple[str, ...]


def run_warnings(model: Model, runs: Iterable[Run]) -> tuple[str, ...]:
    warnings = list(dict.fromkeys(warning for run in runs for warning in run.warnings))
    if model.mesh.smallest_gap_cells < _FEWEST_GAP_CELLS:
        warnings.append(
            f"The narrowest gap between patches is only {model.mesh.smallest_gap_cells:.1f} mesh cells wide, "
            "so their coupling is uncertain. Use a higher quality, or move them apart."
        )
    return tuple(warnings)


def _keyed_model(
    board: Board, weights: Complexes, frequency: float, settings: Simulation, resolution: Resolution | None
) -> tuple[str, Model]:
    model = build_model(board, weights, frequency, resolution or RESOLUTIONS[settings.quality])
    model = replace(model, other_frequencies=settings.further_frequencies(frequency))
    return run_keys(model, settings, [weights])[0], model


def was_driven(board: Board, weights: Complexes, frequency: float, settings: Simulation) -> bool:
    """Whether the cache holds the run that `drive_array` would make."""
    return is_cached(_keyed_model(board, weights, frequency, settings, None)[0])


def drive_array(
    board: Board,
    weights: Complexes,
    frequency: float,
    settings: Simulation,
    progress: Progress = SILENT,
    resolution: Resolution | None = None,
    jobs: int | None = None,
) -> DrivenResult:
    """One run, cached, on up to `jobs` cores.

    `weights` (ports,) are the incident waves; `resolution` overrides the quality's.
    """
    key, model = _keyed_model(board, weights, frequency, settings, resolution)
    run = load_run(key)
    if run is None:
        run = run_here({key: model}, settings, jobs, progress)[key]
    else:
        progress.note("The openEMS run is taken from the cache.")
    return DrivenResult(run.array, run.record, run.started, run_warnings(model, [run]))

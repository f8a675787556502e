"""One run for each port, combined into the S-matrix and the embedded patterns."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from arrayproof.core.errors import SolverError
from arrayproof.core.progress import Progress
from arrayproof.design.spec import Simulation
from arrayproof.geometry.board import Board
from arrayproof.openems.launch.cache import is_cached, load_run, run_keys
from arrayproof.openems.launch.cost import check_ports
from arrayproof.openems.launch.executors import run_here
from arrayproof.openems.launch.run import Run, quality_advice
from arrayproof.openems.mesh.cells import Mesh
from arrayproof.openems.mesh.quality import RESOLUTIONS, TOLERANCES, Resolution
from arrayproof.openems.model.build import build_model
from arrayproof.openems.model.symmetry import mirror_ports, mirrored
from arrayproof.openems.simulate import run_warnings
from arrayproof.patterns.models.series import SphereSeries
from arrayproof.patterns.network.characterized import CharacterizedArray
from arrayproof.patterns.network.run_record import Check, RunRecord

# On a large board the far patches of a lone driven port start ringing late, and a rerun costs double.
_FEW_PORTS, _LONGER_RING = 16, 1.4


@dataclass(frozen=True, eq=False)
class Characterized:
    """What the runs of all ports gave, and how many had to be started."""

    array: CharacterizedArray
    record: RunRecord  # of all runs: their total time, and each check's worst value
    solver_runs: int
    warnings: tuple[str, ...]


class PortRuns:
    """The runs that characterize a board, and which of them the cache holds."""

    def __init__(
        self,
        board: Board,
        frequency: float,
        settings: Simulation,
        resolution: Resolution | None = None,
        *,
        symmetry: bool = True,
    ) -> None:
        count = len(board.ports)
        check_ports(count, each_port=True)
        self._settings, self._drives = settings, np.eye(count, dtype=complex)
        resolution = resolution or RESOLUTIONS[settings.quality]
        if count > _FEW_PORTS:
            resolution = replace(resolution, ring_time=_LONGER_RING * resolution.ring_time)
        self._model = build_model(board, self._drives[0], frequency, resolution)
        self._keys = run_keys(self._model, settings, self._drives)
        self._images = mirror_ports(self._model) if symmetry else None

    def _ports_to_run(self, known: set[int]) -> list[int]:
        ports = [port for port in range(len(self._keys)) if port not in known]
        if self._images is None:
            return ports
        return [port for port in ports if self._images[port] >= port and self._images[port] not in known]

    @property
    def missing(self) -> int:
        """How many runs are still needed."""
        return len(self._ports_to_run({port for port, key in enumerate(self._keys) if is_cached(key)}))

    def complete(
        self,
        progress: Progress,
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
        keep: Path | None = None,
    ) -> Characterized:
        """Run what is missing. With `keep`, every run is made afresh and its raw files go there."""
        runs = {port: run for port, key in enumerate(self._keys) if not keep and (run := load_run(key))}
        ports = {self._keys[port]: port for port in self._ports_to_run(set(runs))}
        model = replace(self._model, may_halve=self._images is not None and not keep)
        models = {key: replace(model, weights=self._drives[port]) for key, port in ports.items()}
        if not models:
            progress.note("The board's characterization is taken from the cache.")
        elif scheduler is None:
            folders = {key: keep / f"port-{port + 1}" for key, port in ports.items()} if keep else None
            made = run_here(models, self._settings, jobs, progress, folders)
        else:
            from arrayproof.openems.launch.cluster import run_on_cluster

            made = run_on_cluster(models, self._settings, scheduler, progress)
        runs |= {port: made[key] for key, port in ports.items()}
        array, started = self._combined(runs), sum(run.started for run in runs.values())
        warnings = run_warnings(self._model, runs.values())
        return Characterized(array, self._record(runs, array), started, warnings)

    def _combined(self, runs: dict[int, Run]) -> CharacterizedArray:
        """S = B inv(A), and likewise the patterns: an undriven port also sees a small incident wave."""
        columns = []
        for port in range(len(self._keys)):
            if port in runs or self._images is None:
                columns.append(runs[port].array)
            else:
                columns.append(mirrored(runs[self._images[port]].array, self._images))
        inverse = np.linalg.inv(np.stack([column.incident for column in columns], axis=-1))
        scattering = np.stack([column.reflected for column in columns], axis=-1) @ inverse
        embedded = SphereSeries.stacked([column.pattern for column in columns])
        first, mesh, board = columns[0], self._model.mesh, self._model.board
        if isinstance(mesh, Mesh):
            centers = mesh.centers
        else:
            centers = board.centers if board.placements else np.array([port.position for port in board.ports])
        embedded = embedded.combined(inverse[first.design_index])
        return CharacterizedArray(first.frequency, centers, embedded, first.band, scattering)

    def _record(self, runs: dict[int, Run], array: CharacterizedArray) -> RunRecord:
        records = [runs[port].record for port in sorted(runs)]
        by_check = zip(*(record.checks for record in records), strict=True)
        worst = [max(each, key=lambda check: check.value) for each in by_check]
        scattering, limit = array.scattering, TOLERANCES[self._settings.quality].reciprocity
        checks = (
            Check("Reciprocity", float(np.abs(scattering - scattering.swapaxes(1, 2)).max()), limit, ""),
            Check("Passivity", float(np.linalg.norm(array.design_scattering, 2)), 1.0, ""),
        )
        for check in checks:
            if not check.passed:
                raise SolverError(
                    f'The S-matrix from openEMS failed its check "{check.name}": {check.value:.3g}, where '
                    f"{check.limit:g} is allowed. {quality_advice(self._settings.quality)}"
                )
        longest = max(records, key=lambda record: record.time_steps)
        return replace(longest, wall_s=round(sum(r.wall_s for r in records), 2), checks=(*worst, *checks))

"""One checked run: model file -> openEMS -> readout, run again where a failed check has a cure."""

import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from arrayproof.design.spec import Quality, finer_than
from arrayproof.openems.launch.cost import check_ports_here
from arrayproof.openems.launch.install import Solver
from arrayproof.openems.launch.scratch import hand_over, run_folder
from arrayproof.openems.launch.solve import keeping_the_log, solve, with_log
from arrayproof.openems.mesh.quality import MESH_VERSION, TOLERANCES
from arrayproof.openems.model.build import Model
from arrayproof.openems.model.domain import parts_of
from arrayproof.openems.readout.readout import Readout, read_run
from arrayproof.openems.readout.recording import Recording
from arrayproof.patterns.network.driven import DrivenArray
from arrayproof.patterns.network.run_record import Check, RunRecord
from arrayproof.patterns.sky import decibels

_MOST_TRIES = 4  # for each cure
_MISSTEERED_DB = -25  # no mesh puts the incident waves this far off
_LEAST_ACCEPTED = 0.1  # of the incident power
_DECAY, _INCIDENT = "Decay", "Incident waves against weights"


@dataclass(frozen=True, eq=False)
class Run:
    """A run that passed its checks."""

    array: DrivenArray
    record: RunRecord
    started: int  # runs of the solver; two halves are one
    warnings: tuple[str, ...] = ()


def _checks(readout: Readout, quality: Quality) -> tuple[Check, ...]:
    decay_db, incident_db = decibels([readout.decay_error**2, readout.incident_error**2]).tolist()
    limits = TOLERANCES[quality]
    return (
        Check(_DECAY, decay_db, limits.network_decay_db if readout.array.feed else limits.decay_db, "dB"),
        Check(_INCIDENT, incident_db, limits.incident_db, "dB"),
        Check("Power balance", 100 * readout.power_error, limits.power_percent, "%"),
    )


def _next_try(model: Model, failed: Check, readout: Readout) -> Model | None:
    """The model to run next, if the failed check has a cure."""
    if failed.name == _DECAY:
        return replace(model, steps=2 * model.steps)
    if failed.name == _INCIDENT and model.may_need_correction:
        missing = model.weights - readout.array.incident[readout.array.design_index]
        return replace(model, correction=model.correction + missing)
    return None


def quality_advice(quality: Quality) -> str:
    """For a failed check that the mesh's error explains."""
    if finer := finer_than(quality):
        return f"A finer mesh may pass: use `--quality {finer}`."
    return "There is no finer mesh; `--quality standard` has wider limits, and states a larger error."


def _advice(model: Model, failed: Check, readout: Readout, quality: Quality) -> str:
    if failed.name == _INCIDENT and not model.may_need_correction and failed.value > _MISSTEERED_DB:
        return "This openEMS does not drive the ports as the model asks, so its beams would point wrongly."
    strongest = int(np.argmax(np.abs(model.weights)))
    explain = partial(model.board.explain_mismatch, model.board, strongest, model.frequency)
    accepted = readout.array.accepted_power / readout.array.incident_power
    if failed.name != _INCIDENT and accepted < _LEAST_ACCEPTED:
        # Both checks are relative to what the patches take in, so no mesh helps.
        cure = explain(True) or "Match them first."
        return f"The ports accept only {max(accepted, 0):.1%} of the power, too little to check. {cure}"
    if failed.name == _DECAY:
        # A higher quality would run for less time than the last try did, and ask for more.
        return (
            f"The board still rings after {2 ** (_MOST_TRIES - 1)} times the usual time. Loss damps it: "
            'give the laminate\'s `board.loss_tangent`, and `board.metal = "copper"`.'
        )
    return explain(False) or quality_advice(quality)


def run_model(
    model: Model,
    quality: Quality,
    solver: Solver,
    advance: Callable[[float], None],
    keep: Path | None = None,
    cores: int = 1,
) -> Run:
    """Raises SolverError unless the run passes every check.

    The raw files of a model that is not halved go to the new folder `keep`.
    """
    check_ports_here(len(model.weights))
    began, failures = time.monotonic(), Counter[str]()
    while True:
        parts = parts_of(model)
        with ExitStack() as scratch:
            folder, *_ = folders = [scratch.enter_context(run_folder()) for _ in parts]
            version = solve(parts, folders, solver, cores, advance)
            with keeping_the_log(folder):
                readout = read_run(Recording(folders, parts))
            checks = _checks(readout, quality)
            failed = next((check for check in checks if not check.passed), None)
            if failed is None:
                if keep is not None:
                    hand_over(folder, keep)
                break
            failures[failed.name] += 1
            next_try = _next_try(model, failed, readout)
            if next_try is None or failures[failed.name] == _MOST_TRIES:
                raise with_log(
                    f'The openEMS run failed its check "{failed.name}": {failed.value:.1f} {failed.unit}, '
                    f"where {quality} allows {failed.limit:g} {failed.unit}. "
                    f"{_advice(model, failed, readout, quality)}",
                    folder,
                )
        model = next_try
    record = RunRecord(
        solver_version=version,
        launcher=solver.launcher,
        quality=quality,
        cells=model.mesh.cell_count,
        time_steps=model.steps,
        simulated_s=model.steps * model.time_step,
        wall_s=round(time.monotonic() - began, 2),
        largest_snap_m=float(np.linalg.norm(model.mesh.moved, axis=1).max()),
        checks=checks,
        mesh_version=MESH_VERSION,
    )
    return Run(readout.array, record, failures.total() + 1)

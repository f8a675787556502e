"""Design -> weights -> board -> openEMS -> verdict."""

from dataclasses import asdict
from numbers import Integral
from pathlib import Path
from typing import Any

from arrayproof.design.errors import InputError
from arrayproof.design.progress import SILENT, Progress
from arrayproof.design.spec import Quality
from arrayproof.geometry.build import build_board
from arrayproof.openems.record import RunRecord
from arrayproof.openems.simulate import drive_array
from arrayproof.report.cautions import beam_cautions, match_cautions
from arrayproof.report.outcome import FullWave
from arrayproof.workflows import steps
from arrayproof.workflows.output import Output
from arrayproof.workflows.result import Result


def verify(
    design: steps.DesignSource,
    output: str | Path | None = None,
    *,
    quality: Quality | None = None,
    jobs: int | None = None,
    frequency: str | float | None = None,
    progress: Progress = SILENT,
) -> Result:
    """Simulate the patch array and judge its full-wave pattern against the goal.

    `design` is a TOML file, a case name, an earlier output folder, an element table (with `frequency`),
    or what `load_design` returned. The report and the tables go to the folder `output`, if one is given.
    Raises InputError before any solver starts, and SolverError if openEMS is missing or its run is bad.
    """
    if jobs is not None and (not isinstance(jobs, Integral) or jobs < 1):
        raise InputError(f"jobs: found {jobs!r}; expected 1 or more. Leave it out to use every core.")
    design = steps.settle(design, frequency, quality)
    given = steps.checked_array(design)
    folder = Output(output, design)

    array, synthesis = steps.weighted(design, given, progress)
    board = build_board(design, array)
    array_factor, ideal = steps.evaluate_ideal(design, array)
    weights = array.weights[board.elements]
    run = drive_array(board, weights, design.frequency, design.simulation, jobs=jobs, progress=progress)
    measured = steps.evaluate("full_wave", run.array.pattern, design, array)
    full_wave = FullWave(**vars(measured), board=board, driven=run.array, run=_account(run.record))

    result = Result(
        design=design,
        array=array,
        array_factor=array_factor,
        ideal=ideal,
        full_wave=full_wave,
        synthesis=synthesis,
        solver_runs=run.solver_runs,
        warnings=(
            *steps.synthesis_cautions(synthesis),
            *match_cautions(full_wave),
            *beam_cautions(full_wave),
            *run.warnings,
        ),
        versions=steps.versions(design) | {"openems": run.record.solver_version},
    )
    folder.write(result)
    return result


def _account(record: RunRecord) -> dict[str, Any]:
    return asdict(record) | {"checks": [asdict(check) | {"passed": check.passed} for check in record.checks]}

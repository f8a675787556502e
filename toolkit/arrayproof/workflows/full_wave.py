"""Adding the full-wave pattern to an ideal result."""

from dataclasses import asdict, replace
from typing import Any

from arrayproof.design.numeric import Complexes
from arrayproof.design.progress import Progress
from arrayproof.openems.record import RunRecord
from arrayproof.openems.simulate import DrivenResult, drive_array
from arrayproof.patterns.interface import Pattern
from arrayproof.report.cautions import beam_cautions, match_cautions
from arrayproof.report.outcome import FullWave
from arrayproof.workflows.ideal import combined, evaluate_pattern
from arrayproof.workflows.result import Result
from arrayproof.workflows.steps import warned


def _account(record: RunRecord) -> dict[str, Any]:
    return asdict(record) | {"checks": [asdict(check) | {"passed": check.passed} for check in record.checks]}


def simulated(result: Result, jobs: int | None, progress: Progress) -> Result:
    design, board = result.design, result.board
    runs: list[DrivenResult] = []

    def radiate(weights: Complexes) -> Pattern:
        runs.append(
            drive_array(
                board,
                weights[board.elements],
                design.frequency,
                design.simulation,
                jobs=jobs,
                progress=progress,
            )
        )
        return runs[-1].array.pattern

    measured = evaluate_pattern("full_wave", combined(design, result.array, radiate), design, result.array)
    run = runs[0]
    full_wave = FullWave(**vars(measured), board=board, driven=run.array, run=_account(run.record))
    result = replace(
        result,
        full_wave=full_wave,
        solver_runs=sum(each.solver_runs for each in runs),
        versions={**result.versions, "openems": run.record.solver_version},
    )
    return warned(result, *match_cautions(full_wave), *beam_cautions(full_wave), *run.warnings)

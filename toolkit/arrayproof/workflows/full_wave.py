"""Adding the full-wave pattern to an ideal result."""

from dataclasses import replace
from typing import Any

from arrayproof.design.array import Array
from arrayproof.design.numeric import Complexes
from arrayproof.patterns.driven import DrivenArray
from arrayproof.patterns.interface import Pattern
from arrayproof.report.cautions import beam_cautions, match_cautions
from arrayproof.report.outcome import FullWave
from arrayproof.workflows.bench import Bench
from arrayproof.workflows.ideal import combined, evaluate, evaluate_pattern
from arrayproof.workflows.result import Result
from arrayproof.workflows.steps import warned


def simulated(result: Result, bench: Bench) -> Result:
    design, board, array = result.design, result.board, result.array
    runs: list[tuple[DrivenArray, dict[str, Any]]] = []

    def radiate(weights: Complexes) -> Pattern:
        runs.append(bench.drive(weights))
        return runs[-1][0].pattern

    if design.goal is not None and design.goal.scan_deg is not None:
        # A driven run shows one steering angle, and the goal is for all of them.
        ports = Array(board.centers, array.weights[board.elements])
        measured = evaluate("full_wave", bench.characterize().array, design, ports)
        radiate(array.weights)
    else:
        measured = evaluate_pattern("full_wave", combined(design, array, radiate), design, array)
    driven, run = runs[0]
    coupling = bench.characterization.array if bench.characterization else None
    full_wave = FullWave(**vars(measured), board=board, driven=driven, run=run, characterized=coupling)
    result = replace(
        result,
        full_wave=full_wave,
        solver_runs=result.solver_runs + bench.solver_runs,
        versions={**result.versions, "openems": run["solver_version"]},
    )
    return warned(result, *match_cautions(full_wave), *beam_cautions(full_wave), *bench.warnings)

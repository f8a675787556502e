"""Design -> weights -> a few driven runs, each with a better patch -> the design with the matched one."""

from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core import wording
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import MATCHED_DB
from arrayproof.core.progress import SILENT, Progress
from arrayproof.design import combinations
from arrayproof.design.arguments import as_flag
from arrayproof.design.load import DesignSource
from arrayproof.design.spec import Design, Element, Quality
from arrayproof.fullwave.source import FullWaveSource
from arrayproof.fullwave.sources import Sources
from arrayproof.geometry.build import sketch_board
from arrayproof.geometry.elements.matching import is_center_fed
from arrayproof.geometry.elements.patch import Patch
from arrayproof.geometry.overlaps import refuse_overlaps
from arrayproof.results.result import Result
from arrayproof.results.tuning import Tuning, TuningRun
from arrayproof.workflows.steps.conclude import without_a_run
from arrayproof.workflows.steps.full_wave import simulated
from arrayproof.workflows.steps.ideal import ideal_result
from arrayproof.workflows.steps.match_advice import unlike_ports
from arrayproof.workflows.steps.output import Output
from arrayproof.workflows.steps.plan import plan
from arrayproof.workflows.steps.preflight import preflight
from arrayproof.workflows.steps.prepare import checked_array, prepared, refuse_pairs
from arrayproof.workflows.steps.tuning import next_step, restart

_MOST_RUNS = 5  # besides that of a start too far off to be fitted
# Of the ports' mean reflection: where the search stops, and what counts as tuned.
_AIM_DB, _TUNED_DB = -30.0, -20.0
_LONE_PATCH = Array(np.zeros((1, 2)), np.ones(1, complex))


def tune(
    design: DesignSource,
    output: str | Path | None = None,
    *,
    quality: Quality | None = None,
    jobs: int | None = None,
    frequency: str | float | None = None,
    progress: Progress = SILENT,
    single: bool = False,
) -> Result:
    """Find the patch length and feed point that match the array, with its own weights, to 50 ohm.

    With `single`, one patch alone is simulated and matched, and the array gets only its ideal patterns.
    The result's `design` has the new sizes, and its `tuning` each run. Where the match is out of reach,
    it has the best patch found, and `tuning.tuned` is false.
    """
    sources = Sources(progress, jobs)
    design = prepared(design, frequency, quality)
    single = as_flag("single", single)
    refuse_pairs(design, combinations.TUNE, None if single else combinations.TUNE_IN_ARRAY)
    given = checked_array(design)
    preflight(design, _LONE_PATCH if single else given, sources)
    folder = Output(output, design)

    (planned,) = plan(design, given, sources)
    refuse_overlaps(planned.board)
    alone = single and len(planned.board.ports) > 1
    driven = _LONE_PATCH if alone else planned.array
    by_run, obstacle = _search(planned, driven, sources)
    tuning = _judged(by_run, obstacle)

    design = _with_patch(design, tuning.after.patch)
    result = ideal_result(design, planned.array, sketch_board(design, planned.array), planned.synthesized)
    kept = by_run[tuning.after]
    # No advice on a mismatch: the tuning's reason says what is left to do, and knows more than one run can.
    result = without_a_run(result.warned(*kept.warnings)) if alone else simulated(result, kept)
    result = replace(result, tuning=tuning, solver_runs=sources.solver_runs)
    result = result.warned(None if tuning.tuned else f"Not tuned. {tuning.reason}")
    folder.write(result)
    return result


def _with_patch(design: Design, patch: Patch) -> Design:
    return design.model_copy(update={"element": Element(**asdict(patch), pattern=design.element.pattern)})


def _search(
    planned: Result, array: Array, sources: Sources
) -> tuple[dict[TuningRun, FullWaveSource], str | None]:
    """Each run of `array` with its source, in order, and what kept the last from the match."""
    design, board = planned.design, planned.board
    # A stored characterization is of the untuned board.
    stored = design.simulation.model_copy(update={"characterization": None})
    fresh = design.model_copy(update={"simulation": stored})
    by_run: dict[TuningRun, FullWaveSource] = {}

    def run(patch: Patch, base: Design) -> TuningRun:
        sized = _with_patch(base, patch)
        source = sources.of(sized, sketch_board(sized, array))
        made = TuningRun(patch, source.drive(array.weights).driven)
        by_run[made] = source
        length, offset = (wording.number(size * 1e3, "mm", 3) for size in (patch.length, patch.feed_offset))
        ohms, level = wording.impedance(made.impedance), wording.number(made.reflection_db, "dB")
        sources.progress.note(f"Run {len(by_run)}: length {length}, feed at {offset}: {ohms}, {level}.")
        return made

    better_start = restart(board, design.frequency)
    given = board.placements[0].patch
    if better_start and is_center_fed(given):
        # Such a patch accepts too little power for its run to pass the checks.
        runs, better_start = [run(better_start, fresh)], None
    else:
        runs = [run(given, design if array is planned.array else fresh)]
    try:
        if better_start and not _is_tuned(runs[0]):
            runs = [run(better_start, fresh)]
        while runs[-1].mean_reflection_db > _AIM_DB:
            step = next_step(runs, board, design.frequency)
            if len(runs) == _MOST_RUNS or any(_alike(step.patch, each.patch) for each in runs):
                return by_run, step.obstacle
            runs.append(run(step.patch, fresh))
    except InputError as error:
        # The design was sound, so the runs so far must not be lost to a patch of our own choosing.
        return by_run, f"The next patch could not be simulated. {error}"
    return by_run, None


def _alike(one: Patch, other: Patch) -> bool:
    """Too close for another run to show anything new."""
    apart = np.abs([one.length - other.length, one.feed_offset - other.feed_offset]) / one.length
    return bool(np.all(apart < (1e-4, 1e-3)))


def _is_tuned(run: TuningRun) -> bool:
    return run.mean_reflection_db <= _TUNED_DB and run.reflection_db <= MATCHED_DB


def _judged(by_run: dict[TuningRun, FullWaveSource], obstacle: str | None) -> Tuning:
    runs = tuple(by_run)
    # A tuned design, tuned again, stays as it is: so the run that reached the aim comes first.
    best = min(
        runs,
        key=lambda run: (
            not _is_tuned(run),
            not (_is_tuned(run) and run.mean_reflection_db <= _AIM_DB),
            run.reflection_db,
        ),
    )
    single = best.driven.incident.shape[1] == 1
    what = "One patch alone has a reflection" if single else "The array has a total active reflection"
    reason = (
        f"{what} of {best.reflection_db:.1f} dB at {wording.frequency(best.driven.frequency)}, "
        f"after {wording.counted(len(runs), 'run')}."
    )
    if not _is_tuned(best):
        reason += f" {obstacle or _other_obstacle(by_run)}"
    return Tuning(runs, best, single, _is_tuned(best), reason)


def _other_obstacle(by_run: dict[TuningRun, FullWaveSource]) -> str:
    for run, source in by_run.items():
        if run.mean_reflection_db <= _TUNED_DB:
            return unlike_ports(run.driven, source.board)
    return "The search has not settled. Tune the new design again."

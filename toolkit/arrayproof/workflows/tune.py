"""Design -> weights -> a few driven runs, each with a better patch -> the design with the matched one."""

from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core import wording
from arrayproof.core.errors import InputError
from arrayproof.core.file_kinds import is_pattern_set
from arrayproof.core.numeric import MATCHED_DB
from arrayproof.core.progress import SILENT, Progress
from arrayproof.design.arguments import as_flag
from arrayproof.design.spec import Design, Element, Quality
from arrayproof.fullwave.source import Bench, Resources
from arrayproof.geometry.build import sketch_board
from arrayproof.geometry.elements.matching import is_center_fed
from arrayproof.geometry.elements.patch import Patch
from arrayproof.geometry.overlaps import refuse_overlaps
from arrayproof.report.tables import run_cells
from arrayproof.results.result import Result
from arrayproof.results.tuning import Tuning, TuningRun
from arrayproof.workflows import steps
from arrayproof.workflows.full_wave import simulated
from arrayproof.workflows.ideal import ideal_result
from arrayproof.workflows.match_advice import MISMATCHED, unlike_ports
from arrayproof.workflows.output import Output
from arrayproof.workflows.preflight import preflight
from arrayproof.workflows.tuning_steps import next_step, restart

_MOST_RUNS = 5  # besides that of a start too far off to be fitted
# Of the ports' mean reflection: where the search stops, and what counts as tuned.
_AIM_DB, _TUNED_DB = -30.0, -20.0
_LONE_PATCH = Array(np.zeros((1, 2)), np.ones(1, complex))


def tune(
    design: steps.DesignSource,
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
    resources = Resources(progress, jobs)
    design = steps.settle(design, frequency, quality)
    single = as_flag("single", single)
    _check(design, single)
    given = steps.checked_array(design)
    preflight(design, _LONE_PATCH if single else given, resources)
    folder = Output(output, design)

    (planned,) = steps.plan(design, given, resources)
    refuse_overlaps(planned.board)
    alone = single and len(planned.board.placements) > 1
    driven = _LONE_PATCH if alone else planned.array
    benches, obstacle = _search(planned, driven, resources)
    tuning = _judged(benches, obstacle)

    design = _with_patch(design, tuning.after.patch)
    result = ideal_result(design, planned.array, sketch_board(design, planned.array), planned.synthesized)
    kept = benches[tuning.after]
    result = steps.without_a_run(steps.warned(result, *kept.warnings)) if alone else simulated(result, kept)
    result = replace(result, tuning=tuning, solver_runs=resources.solver_runs)
    # The reason says what is left to do about a mismatch, and knows more than one run can.
    result = replace(result, warnings=tuple(each for each in result.warnings if MISMATCHED not in each))
    result = steps.warned(result, None if tuning.tuned else f"Not tuned. {tuning.reason}")
    folder.write(result)
    return result


def _check(design: Design, single: bool) -> None:
    if is_pattern_set(design.simulation.characterization):
        raise InputError(
            "simulation.characterization: imported patterns are of another solver's antenna, which cannot be "
            "resized here. Tune it in that solver, or leave the key out to tune arrayproof's own patch."
        )
    if design.shared is not None:
        raise InputError(
            "shared: the two subarrays cannot be tuned together. Tune a design of one patch at each "
            "frequency, and copy the sizes to [element] and [shared.element]."
        )
    if design.layout.arms == "multiplied" and not single:
        raise InputError("layout.arms: each arm of a Mills cross has its own active match. Use --single.")


def _with_patch(design: Design, patch: Patch) -> Design:
    return design.model_copy(update={"element": Element(**asdict(patch), pattern=design.element.pattern)})


def _search(planned: Result, array: Array, resources: Resources) -> tuple[dict[TuningRun, Bench], str | None]:
    """Each run of `array` with its bench, in order, and what kept the last from the match."""
    design, board = planned.design, planned.board
    # A stored characterization is of the untuned board.
    stored = design.simulation.model_copy(update={"characterization": None})
    fresh = design.model_copy(update={"simulation": stored})
    benches: dict[TuningRun, Bench] = {}

    def run(patch: Patch, base: Design) -> TuningRun:
        sized = _with_patch(base, patch)
        bench = resources.bench(sized, sketch_board(sized, array))
        made = TuningRun(patch, bench.drive(array.weights)[0])
        benches[made] = bench
        length, offset, _, ohms, level = run_cells(made)
        resources.progress.note(f"Run {len(benches)}: length {length}, feed at {offset}: {ohms}, {level}.")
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
                return benches, step.obstacle
            runs.append(run(step.patch, fresh))
    except InputError as error:
        # The design was sound, so the runs so far must not be lost to a patch of our own choosing.
        return benches, f"The next patch could not be simulated. {error}"
    return benches, None


def _alike(one: Patch, other: Patch) -> bool:
    """Too close for another run to show anything new."""
    apart = np.abs([one.length - other.length, one.feed_offset - other.feed_offset]) / one.length
    return bool(np.all(apart < (1e-4, 1e-3)))


def _is_tuned(run: TuningRun) -> bool:
    return run.mean_reflection_db <= _TUNED_DB and run.reflection_db <= MATCHED_DB


def _judged(benches: dict[TuningRun, Bench], obstacle: str | None) -> Tuning:
    runs = tuple(benches)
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
        reason += f" {obstacle or _other_obstacle(benches)}"
    return Tuning(runs, best, single, _is_tuned(best), reason)


def _other_obstacle(benches: dict[TuningRun, Bench]) -> str:
    for run, bench in benches.items():
        if run.mean_reflection_db <= _TUNED_DB:
            return unlike_ports(run.driven, bench.board)
    return "The search has not settled. Tune the new design again."

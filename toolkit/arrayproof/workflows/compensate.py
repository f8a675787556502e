"""Design -> full-wave verdict -> weights that meet the goal with coupling -> verdict again."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Literal

import numpy as np

from arrayproof.design.array import Array
from arrayproof.design.errors import InputError
from arrayproof.design.progress import SILENT, Progress
from arrayproof.design.spec import Design, Quality
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.design.synthesized import Synthesized
from arrayproof.report import wording
from arrayproof.report.outcome import Compensation, margin_of
from arrayproof.workflows import steps
from arrayproof.workflows.bench import Bench, Resources
from arrayproof.workflows.full_wave import simulated
from arrayproof.workflows.ideal import ideal_result
from arrayproof.workflows.output import Output
from arrayproof.workflows.preflight import preflight
from arrayproof.workflows.repair import by_residual, on_embedded_patterns
from arrayproof.workflows.result import Result

Way = Literal["auto", "embedded", "residual"]
_MOST_RUNS = 6  # by residual, the run of the given weights included
_USUAL_RUNS = 4


def compensate(
    design: steps.DesignSource,
    output: str | Path | None = None,
    *,
    quality: Quality | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    way: Way = "auto",
    frequency: str | float | None = None,
    progress: Progress = SILENT,
) -> Result:
    """Find weights that meet the goal on the real board. The result's `compensation.before` is without.

    `way` is "embedded" (characterize, then synthesize), "residual" (a few driven runs), or "auto".
    Where the goal is out of reach, the result has the best weights and fails.
    """
    resources = Resources(progress, jobs, scheduler)
    design = steps.settle(design, frequency, quality)
    _check(design, way)
    given = steps.checked_array(design)
    preflight(design, given, resources, each_port=way == "embedded")
    folder = Output(output, design)

    (planned,) = steps.plan(design, given, resources)
    bench = resources.bench(design, planned.board)
    repair, start, rows = _problem(design, given, planned)
    way = _chosen(way, repair, bench)
    if way == "embedded":
        bench.characterize()
    before = simulated(planned, bench)
    tries: Iterable[Synthesized]
    if way == "embedded":
        tries = [on_embedded_patterns(repair, start, rows, bench, progress)]
    else:
        tries = islice(by_residual(repair, start, planned.array, rows, bench, progress), _MOST_RUNS - 1)
    best = _best(before, tries, repair, bench)
    if way == "embedded" and best.verdict == "unresolved" and _is_met(best):
        # Another synthesis costs no run here, and may settle the verdict.
        found = on_embedded_patterns(_past_the_error(repair, best), start, rows, bench, progress)
        clearer = simulated(ideal_result(repair, found.array, before.board, found), bench)
        best = clearer if found.met and clearer.verdict == "pass" else best
    result = replace(best, compensation=Compensation(before, way), solver_runs=resources.solver_runs)
    folder.write(result)
    return result


def _check(design: Design, way: str) -> None:
    if way not in ("auto", "embedded", "residual"):
        raise InputError(f'way: found {way!r}; expected "auto", "embedded" or "residual".')
    if design.goal is None:
        raise InputError("goal: compensate needs one. Add a [goal] with sidelobe_db or nulls to the design.")
    if design.shared is not None or design.layout.arms == "multiplied":
        raise InputError(
            "A shared aperture or a Mills cross cannot be compensated. `arrayproof verify` runs them."
        )


def _problem(design: Design, given: Array, planned: Result) -> tuple[Design, Array, np.ndarray]:
    """What may vary, the array that fixed weights are taken from, and the rows that are driven."""
    wanted = design.synthesis
    if wanted is not None and wanted.vary not in ("positions", "thinning"):
        repair = wanted.model_copy(update={"objective": "goal"})
        return design.model_copy(update={"synthesis": repair}), given, planned.board.elements
    # The layout is settled by now, and an element that is off stays off.
    repair = Synthesis(vary="complex", max_reflection_db=wanted.max_reflection_db if wanted else None)
    return (
        design.model_copy(update={"synthesis": repair}),
        planned.array,
        np.flatnonzero(planned.array.weights),
    )


def _chosen(way: Way, design: Design, bench: Bench) -> Way:
    assert design.goal is not None and design.synthesis is not None
    needs_matrix = design.goal.scan_deg is not None or design.synthesis.max_reflection_db is not None
    if way == "residual" and needs_matrix:
        raise InputError(
            'way: a scan range or max_reflection_db needs every port\'s pattern. Use "embedded" or "auto".'
        )
    if way != "auto":
        return way
    # One run more than usual is worth an exact model.
    return "embedded" if needs_matrix or bench.runs_to_characterize <= _USUAL_RUNS + 1 else "residual"


def _shortfall(result: Result) -> float:
    """By how much the worst requirement is missed, in dB; negative where all are met."""
    margins = [margin for margin in map(margin_of, result.requirements) if margin is not None]
    return -min(margins) if margins else result.judged.metrics.sidelobe_db or 0


def _past_the_error(design: Design, result: Result) -> Design:
    """The design with each limit lowered by its error, to no less than a quarter of its field."""
    assert design.goal is not None
    limits = []
    for each in result.requirements:
        field = 10 ** (each.limit_db / 20)
        error = (
            0
            if each.high_db is None or each.value_db is None
            else np.ptp(10 ** (np.array([each.high_db, each.value_db]) / 20))
        )
        limits.append(float(20 * np.log10(max(field - 1.1 * error, field / 4))))
    sidelobe_db = None if design.goal.sidelobe_db is None else limits.pop(0)
    nulls = tuple(
        null.model_copy(update={"depth_db": limit})
        for null, limit in zip(design.goal.nulls, limits, strict=True)
    )
    goal = design.goal.model_copy(update={"sidelobe_db": sidelobe_db, "nulls": nulls})
    return design.model_copy(update={"goal": goal})


def _is_met(result: Result) -> bool:
    return all(requirement.passed for requirement in result.requirements)


def _best(before: Result, tries: Iterable[Synthesized], design: Design, bench: Bench) -> Result:
    """The first try that passes, or the nearest of all."""
    results = []
    for found in tries:
        results.append(simulated(ideal_result(design, found.array, before.board, found), bench))
        settled = len(results) > 1 and abs(_shortfall(results[-1]) - _shortfall(results[-2])) < 0.05
        if _is_met(results[-1]) or settled:
            break
    best = min(results, key=_shortfall)
    if _is_met(best):
        return best
    if _shortfall(before) < _shortfall(best):
        best = steps.warned(before, "No change of the weights did better, so they are as they were.")
    if _is_met(best):
        return best
    miss = wording.number(_shortfall(best), "dB", 2)
    return steps.warned(best, f"The goal is out of reach on this board: the best weights miss it by {miss}.")

"""Design -> full-wave verdict -> weights that meet the goal with coupling -> verdict again."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from math import inf, log10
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
from arrayproof.report.cautions import moved_beam_caution
from arrayproof.report.outcome import Compensation
from arrayproof.workflows import steps
from arrayproof.workflows.bench import Bench, Resources
from arrayproof.workflows.full_wave import simulated
from arrayproof.workflows.ideal import ideal_result
from arrayproof.workflows.output import Output
from arrayproof.workflows.preflight import preflight
from arrayproof.workflows.repair import by_residual, on_embedded_patterns
from arrayproof.workflows.result import Result

Way = Literal["auto", "embedded", "residual"]
Repair = Callable[[Design], Synthesized]
_MOST_RUNS = 6  # by residual, the run of the given weights included
_USUAL_RUNS = 4
_SETTLED_DB = 0.05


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
    problem, start, rows = _problem(design, given, planned)
    way = _chosen(way, problem, bench)
    repair: Repair
    if way == "embedded":
        bench.characterize()
        repair = partial(on_embedded_patterns, array=start, rows=rows, bench=bench, progress=progress)
    else:
        repair = by_residual(start, planned.array, rows, bench, progress)
    before = simulated(planned, bench)
    best = _best(before, _tries(problem, repair, bench, exact=way == "embedded"))
    best = steps.warned(best, moved_beam_caution(before, best))
    result = replace(best, compensation=Compensation(before, way), solver_runs=resources.solver_runs)
    folder.write(result)
    return result


def _check(design: Design, way: str) -> None:
    if way not in ("auto", "embedded", "residual"):
        raise InputError(f'way: found {way!r}; expected "auto", "embedded" or "residual".')
    if design.goal is None:
        raise InputError(
            "goal: compensate needs one. Add a [goal] with sidelobe_db or nulls to the design. "
            "For a table, that is the design.toml in the output folder of `verify`."
        )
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
    margins = [each.margin_db for each in result.requirements if each.margin_db is not None]
    return -min(margins) if margins else result.judged.metrics.sidelobe_db or 0


def _past_the_error(design: Design, result: Result) -> Design | None:
    """The design with each limit lowered by its error; None unless that may settle the verdict."""
    assert design.goal is not None
    if result.verdict != "unresolved":
        return None
    limits = []
    for each in result.requirements:
        field, error = 10 ** (each.limit_db / 20), 0.0
        if each.high_db is not None and each.value_db is not None:
            error = 10 ** (each.high_db / 20) - 10 ** (each.value_db / 20)
        if error >= field:
            return None
        limits.append(20 * log10(max(field - 1.1 * error, field / 4)))
    sidelobe_db = None if design.goal.sidelobe_db is None else limits.pop(0)
    nulls = tuple(
        null.model_copy(update={"depth_db": limit})
        for null, limit in zip(design.goal.nulls, limits, strict=True)
    )
    goal = design.goal.model_copy(update={"sidelobe_db": sidelobe_db, "nulls": nulls})
    return design.model_copy(update={"goal": goal})


def _is_met(result: Result) -> bool:
    return all(requirement.passed for requirement in result.requirements)


def _tries(design: Design, repair: Repair, bench: Bench, *, exact: bool) -> Iterator[Result]:
    """Until one passes or they stop improving. On an `exact` model, a second try at one aim adds nothing.

    Weights that meet the goal only within the simulation's error are followed by an aim past it.
    """
    stricter, last = None, inf
    for _ in range(_MOST_RUNS - 1):
        found = repair(stricter or design)
        result = simulated(ideal_result(design, found.array, bench.board, found), bench)
        # The notes of a stricter aim that was missed would name limits that the user never set.
        if stricter is None or found.met:
            yield result
        settled, last = abs(_shortfall(result) - last) < _SETTLED_DB, _shortfall(result)
        if stricter is None and _is_met(result):
            if (stricter := _past_the_error(design, result)) is None:
                return
        elif exact or settled or result.verdict == "pass":
            return


def _best(before: Result, tries: Iterable[Result]) -> Result:
    best = min(tries, key=lambda result: (result.verdict != "pass", _shortfall(result)))
    if _is_met(best):
        return best
    if _shortfall(before) < _shortfall(best):
        best = steps.warned(before, "No change of the weights did better, so they are as they were.")
    if _is_met(best):
        return best
    miss = wording.number(_shortfall(best), "dB", 2)
    return steps.warned(best, f"The goal is out of reach on this board: the best weights miss it by {miss}.")

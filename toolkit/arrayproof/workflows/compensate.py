"""Design -> full-wave verdict -> weights that meet the goal with coupling -> verdict again."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from math import inf
from pathlib import Path
from typing import Literal, get_args

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core import wording
from arrayproof.core.deadline import shared_time, time_limit_note
from arrayproof.core.errors import InputError
from arrayproof.core.progress import SILENT, Progress
from arrayproof.design.arguments import wrong_argument
from arrayproof.design.spec import Design, Goal, Quality
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.fullwave.source import Bench, Resources
from arrayproof.geometry.board import Board
from arrayproof.geometry.build import sketch_board
from arrayproof.patterns.goals.judge import REFLECTION
from arrayproof.patterns.records import Requirement
from arrayproof.results.cautions import moved_beam_caution
from arrayproof.results.result import Compensation, Result
from arrayproof.synthesis.synthesized import Synthesized
from arrayproof.workflows import steps
from arrayproof.workflows.aims import across_the_band, past_the_error
from arrayproof.workflows.full_wave import simulated
from arrayproof.workflows.output import Output
from arrayproof.workflows.preflight import preflight
from arrayproof.workflows.repair import by_residual, on_embedded_patterns

Way = Literal["auto", "embedded", "residual"]
Repair = Callable[[Design], Synthesized]
_MOST_RUNS = 6  # by residual, the run of the given weights included
_USUAL_RUNS = 4
_SETTLED_DB = 0.05
_SPARE = 0.1  # of the error, by which a stricter aim goes past it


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
    way, progress = _as_way(way), resources.progress
    _check(design)
    given = steps.checked_array(design)
    preflight(design, given, resources, each_port=way == "embedded")
    folder = Output(output, design)

    with shared_time(design.synthesis.time_limit_s if design.synthesis else None) as searching:
        (planned,) = steps.plan(design, given, resources)
        problem, start, board, rows = _problem(design, given, planned)
        bench = resources.bench(design, board)
        way = _chosen(way, problem, bench)
        repair: Repair
        if way == "embedded":
            bench.characterize()
            repair = partial(on_embedded_patterns, array=start, rows=rows, bench=bench, progress=progress)
        else:
            repair = by_residual(start, planned.array, rows, bench, progress)
        before = simulated(planned, resources.bench(design, planned.board))
        best = _best(before, _tries(problem, repair, board, resources, exact=way == "embedded"))
    best = steps.warned(best, time_limit_note(searching.limit_s) if searching.reached else None)
    best = steps.warned(best, moved_beam_caution(before, best))
    result = replace(best, compensation=Compensation(before, way), solver_runs=resources.solver_runs)
    folder.write(result)
    return result


def _as_way(way: object) -> Way:
    for each in get_args(Way):
        if isinstance(way, str) and way.strip().lower() == each:
            return each
    raise wrong_argument("way", way, '"auto", "embedded" or "residual"')


def _check(design: Design) -> None:
    if design.goal is None and design.max_reflection_db is None:
        raise InputError(
            "goal: compensate needs one. Add a [goal] with sidelobe_db or nulls to the design. "
            "For a table, that is the design.toml in the output folder of `verify`."
        )
    if design.shared is not None or design.layout.arms == "multiplied":
        raise InputError(
            "A shared aperture or a Mills cross cannot be compensated. `arrayproof verify` runs them."
        )


def _problem(design: Design, given: Array, planned: Result) -> tuple[Design, Array, Board, np.ndarray]:
    """What may vary, the array that fixed weights are taken from, the board, and its rows that are driven."""
    wanted = design.synthesis
    if wanted is not None and wanted.vary not in ("positions", "thinning"):
        repair = wanted.model_copy(update={"objective": "goal"})
        board = planned.board
        if wanted.outer or wanted.separable:
            # Rings, rows and columns are those of the layout, with any patch that the synthesis removed.
            either = np.where(given.weights == 0, planned.array.weights, given.weights)
            board = sketch_board(design, Array(given.positions, either))
        return design.model_copy(update={"synthesis": repair}), given, board, board.elements
    # The layout is settled by now, and an element that is off stays off.
    repair = Synthesis(vary="complex", max_reflection_db=wanted.max_reflection_db if wanted else None)
    return (
        design.model_copy(update={"synthesis": repair}),
        planned.array,
        planned.board,
        np.flatnonzero(planned.array.weights),
    )


def _chosen(way: Way, design: Design, bench: Bench) -> Way:
    needs_matrix = (design.goal or Goal()).scan_deg is not None or design.max_reflection_db is not None
    if way == "residual" and needs_matrix:
        raise InputError(
            'way: a scan range or max_reflection_db needs every port\'s pattern. Use "embedded" or "auto".'
        )
    if way != "auto":
        return way
    # One run more than usual is worth an exact model.
    return "embedded" if needs_matrix or bench.runs_to_characterize <= _USUAL_RUNS + 1 else "residual"


def _shortfall(result: Result) -> float:
    """By how much the worst requirement is missed at any frequency, in dB; negative where all are met."""
    margins = [each.margin_db for each in result.all_requirements if each.margin_db is not None]
    return -min(margins) if margins else result.judged.metrics.sidelobe_db or 0


def _is_met(requirements: Iterable[Requirement]) -> bool:
    return all(requirement.passed for requirement in requirements)


def _tries(
    design: Design, repair: Repair, board: Board, resources: Resources, *, exact: bool
) -> Iterator[Result]:
    """Until one passes or they stop improving. On an `exact` model, a second try at one aim adds nothing.

    Weights that meet the goal only within the simulation's error, or only at the design frequency, are
    followed by a stricter aim.
    """
    stricter, last, spare = None, inf, _SPARE
    banded = bool(design.simulation.frequencies)
    for _ in range(_MOST_RUNS - 1):
        try:
            found = repair(stricter or design)
        except InputError:
            if stricter is None:
                raise
            return  # an aim of our own choosing, such as a null widened into the beam
        reached = found.met
        if stricter is not None and not reached:
            if not banded and exact:
                return
            found = replace(found, notes=())  # they would name limits that the user never set
        planned = steps.on_its_own_board(design, found, board)
        result = simulated(planned, resources.bench(design, planned.board))
        if stricter is None or reached:
            yield result
        elif banded:
            yield replace(result, synthesized=replace(found, met=_is_met(result.requirements)))
        settled, last = abs(_shortfall(result) - last) < _SETTLED_DB, _shortfall(result)
        if result.verdict == "pass":
            return
        if stricter is None and not _is_met(result.judged.pattern_requirements):
            if exact or settled:
                return
        elif banded:
            aim = across_the_band(design, result, stricter)
            if stricter is not None and (settled or (exact and (not reached or aim == stricter))):
                return
            stricter = aim
        elif stricter is None:
            if (stricter := past_the_error(design, result, spare)) is None:
                return
        elif not reached and spare:
            # The spare alone may be what puts the aim out of reach.
            spare = 0.0
            if (stricter := past_the_error(design, result, spare)) is None:
                return
        elif exact or settled:
            return


def _rank(result: Result) -> tuple[bool, float]:
    """The patch sets most of the reflection, so a little less of it is not worth a goal's pattern."""
    on_pattern = (each for each in result.all_requirements if not each.name.startswith(REFLECTION))
    return not _is_met(on_pattern), _shortfall(result)


def _best(before: Result, tries: Iterable[Result]) -> Result:
    best = min(tries, key=lambda result: (result.verdict != "pass", _rank(result)))
    if _is_met(best.all_requirements):
        return best
    if _rank(before) < _rank(best):
        best = steps.warned(before, "No change of the weights did better, so they are as they were.")
    if _is_met(best.all_requirements):
        return best
    miss = wording.number(_shortfall(best), "dB", 2)
    return steps.warned(best, f"The goal is out of reach on this board: the best weights miss it by {miss}.")

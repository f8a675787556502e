"""Design -> full-wave verdict -> weights or a layout that suit the real board -> verdict again."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.deadline import shared_time, time_limit_note
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Ints
from arrayproof.core.progress import SILENT, Progress
from arrayproof.design import combinations
from arrayproof.design.arguments import wrong_argument
from arrayproof.design.load import DesignSource
from arrayproof.design.spec import Design, Quality
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.fullwave.sources import Sources
from arrayproof.geometry.board import Board
from arrayproof.geometry.build import sketch_board
from arrayproof.results.cautions import moved_beam_caution
from arrayproof.results.result import Compensation, Result
from arrayproof.workflows.steps.attempts import Repair, attempts, best_of, rank
from arrayproof.workflows.steps.conclude import concluded, with_match_advice
from arrayproof.workflows.steps.feed_repair import repaired_feed
from arrayproof.workflows.steps.full_wave import simulated
from arrayproof.workflows.steps.ideal import ideal_result
from arrayproof.workflows.steps.layout_repair import (
    Layout,
    layout_problem,
    on_embedded_sites,
    on_the_network_model,
)
from arrayproof.workflows.steps.output import Output
from arrayproof.workflows.steps.own_pattern import RESIDUAL_TRIES, closest, difference_db
from arrayproof.workflows.steps.plan import plan
from arrayproof.workflows.steps.preflight import preflight
from arrayproof.workflows.steps.prepare import checked_array, prepared, refuse_pairs
from arrayproof.workflows.steps.repair import by_residual, on_embedded_patterns

Way = Literal["auto", "embedded", "residual"]
Vary = Literal["weights", "positions", "thinning"]
_USUAL_RUNS = 4
_FEATURES = {
    "embedded": combinations.BY_EMBEDDED,
    "residual": combinations.RESIDUAL,
    "positions": combinations.MOVING,
    "thinning": combinations.SWITCHING,
}


def compensate(
    design: DesignSource,
    output: str | Path | None = None,
    *,
    quality: Quality | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    way: Way = "auto",
    vary: Vary = "weights",
    frequency: str | float | None = None,
    progress: Progress = SILENT,
) -> Result:
    """Repair the array on the real board. The result's `compensation.before` is without the repair.

    With a [synthesis], the weights are found anew for the goal. With none, they come as close to the ideal
    pattern of the given ones as the goal's limits allow. `vary` is "positions" or "thinning" to move or
    choose elements instead, whose weights then stay. A corporate feed has its copper corrected.
    `way` is "embedded" (characterize, then synthesize), "residual" (a few driven runs), or "auto".
    Where the goal is out of reach, the result is the best that was found, and fails.
    """
    sources = Sources(progress, jobs, scheduler)
    design = prepared(design, frequency, quality)
    way, vary = _one_of("way", way, get_args(Way)), _one_of("vary", vary, get_args(Vary))
    refuse_pairs(
        design,
        combinations.COMPENSATE,
        _FEATURES.get(vary),
        _FEATURES.get(way) if (vary == "weights" and design.feed is None) or way == "embedded" else None,
    )
    given = checked_array(design)
    preflight(design, given, sources, each_port=way == "embedded")
    folder = Output(output, design)

    with shared_time(design.synthesis.time_limit_s if design.synthesis else None) as searching:
        step = partial(repaired, given=None if design.shared else given, way=way, sources=sources)
        if vary != "weights":
            step = partial(_rearranged, given=given, vary=vary, way=way, sources=sources)
        result = concluded(design, plan(design, given, sources), step, sources)
    result = result.warned(time_limit_note(searching.limit_s) if searching.reached else None)
    folder.write(result)
    return result


def _one_of(name: str, value: object, choices: tuple[Any, ...]) -> Any:
    if isinstance(value, str) and value.strip().lower() in choices:
        return value.strip().lower()
    *others, last = (f'"{each}"' for each in choices)
    raise wrong_argument(name, value, f"{', '.join(others)} or {last}")


def repaired(planned: Result, given: Array | None, way: Way, sources: Sources) -> Result:
    """One beam: judged as it is, repaired, and judged again. `given` is None for a subarray."""
    if planned.board.has_network:
        return repaired_feed(planned, sources)
    own_source, progress = sources.of(planned.design, planned.board), sources.progress
    wanted = planned.design.synthesis
    keep_pattern = wanted is None or (planned.design.whole_goal is None and wanted.objective != "gain")
    problem, start, board, rows = _problem(planned, given, keep_pattern)
    source = sources.of(planned.design, board)
    if way == "auto":
        needs_matrix = combinations.refusal({combinations.RESIDUAL, *problem.features})
        # One run more than usual is worth an exact model.
        way = "embedded" if needs_matrix or source.runs_to_characterize <= _USUAL_RUNS + 1 else "residual"
    repair: Repair
    if way == "embedded":
        source.characterize()
        repair = partial(
            on_embedded_patterns,
            array=start,
            rows=rows,
            source=source,
            progress=progress,
            keep_pattern=keep_pattern,
        )
    else:
        repair = by_residual(start, planned.array, rows, source, progress, keep_pattern)
    before = simulated(planned, own_source)
    exact, before_advised = way == "embedded", with_match_advice(before, tunable=given is not None)
    if not keep_pattern:
        best = best_of(before, attempts(problem, repair, board, sources, exact=exact))
        as_given = (
            ideal_result(planned.design, given, board)
            if given and planned.design.may_list_weights
            else before
        )
        return replace(best, compensation=Compensation(before_advised, way)).warned(
            moved_beam_caution(as_given, best)
        )
    best = closest(
        before, attempts(problem, repair, board, sources, exact=exact, fewest=1 if exact else RESIDUAL_TRIES)
    )
    differences = difference_db(before, before), difference_db(best, before)
    return replace(best, compensation=Compensation(before_advised, way, difference_db=differences))


def _rearranged(planned: Result, given: Array, vary: Layout, way: Way, sources: Sources) -> Result:
    """The same by moving or choosing elements."""
    design, given = layout_problem(planned, given, vary)
    source = sources.of(planned.design, planned.board)
    same_board = vary == "thinning" and design.layout.unused == "terminated"
    known = same_board and (
        combinations.SCAN in design.features or source.runs_to_characterize <= _USUAL_RUNS + 1
    )
    if way == "embedded" or (way == "auto" and known) or combinations.IMPORTED in design.features:
        if not same_board:
            raise InputError(
                'layout.unused: embedded patterns are of one board, and "removed" makes another. '
                'Set "terminated", or leave --way out.'
            )
        way = "embedded"
        source.characterize()
    before = simulated(planned, source)
    tries = (
        on_embedded_sites(design, given, sources)
        if way == "embedded"
        else on_the_network_model(design, given, before, sources)
    )
    varied = "positions" if vary == "positions" else "sites"
    best = best_of(before, tries, varied)
    if best.verdict == before.verdict and rank(before) < rank(best):
        best = before.warned(f"No change of the {varied} did better, so they are as they were.")
    compensation = Compensation(
        with_match_advice(before), "embedded" if way == "embedded" else "residual", vary
    )
    return replace(best, compensation=compensation)


def _problem(planned: Result, given: Array | None, keep_pattern: bool) -> tuple[Design, Array, Board, Ints]:
    """What may vary, the array that fixed weights are taken from, the board, and its rows that are driven."""
    design, board, wanted = planned.design, planned.board, planned.design.synthesis
    if wanted is None or wanted.vary in ("positions", "thinning"):
        # The layout is settled by now, and an element that is off stays off.
        repair = Synthesis(vary="complex", max_reflection_db=wanted.max_reflection_db if wanted else None)
        given = None
    else:
        repair = wanted.model_copy(update={"objective": "gain" if wanted.objective == "gain" else "goal"})
    problem = design.model_copy(update={"synthesis": repair})
    if given is None or keep_pattern:
        return problem, planned.array, board, np.flatnonzero(planned.array.weights)
    if repair.outer or repair.separable:
        # Rings, rows and columns are those of the layout, with any patch that the synthesis removed.
        either = np.where(given.weights == 0, planned.array.weights, given.weights)
        board = sketch_board(design, Array(given.positions, either))
    return problem, given, board, board.elements

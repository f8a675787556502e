"""Design -> full-wave verdict -> weights that meet the goal with coupling -> verdict again."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Literal, get_args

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
from arrayproof.workflows.steps.attempts import Repair, attempts, best_of
from arrayproof.workflows.steps.conclude import concluded, with_match_advice
from arrayproof.workflows.steps.full_wave import simulated
from arrayproof.workflows.steps.output import Output
from arrayproof.workflows.steps.plan import plan
from arrayproof.workflows.steps.preflight import preflight
from arrayproof.workflows.steps.prepare import checked_array, prepared, refuse_pairs
from arrayproof.workflows.steps.repair import by_residual, on_embedded_patterns

Way = Literal["auto", "embedded", "residual"]
_USUAL_RUNS = 4


def compensate(
    design: DesignSource,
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
    sources = Sources(progress, jobs, scheduler)
    design = prepared(design, frequency, quality)
    way = _as_way(way)
    refuse_pairs(design, combinations.COMPENSATE, combinations.RESIDUAL if way == "residual" else None)
    if not _has_limits(design) and not (design.shared and design.shared.goal):
        raise InputError(
            "goal: compensate needs one. Add a [goal] with sidelobe_db or nulls to the design. "
            "For a table, that is the design.toml in the output folder of `verify`."
        )
    given = checked_array(design)
    preflight(design, given, sources, each_port=way == "embedded")
    folder = Output(output, design)

    with shared_time(design.synthesis.time_limit_s if design.synthesis else None) as searching:
        repaired = partial(_repaired, given=None if design.shared else given, way=way, sources=sources)
        result = concluded(design, plan(design, given, sources), repaired, sources)
    result = result.warned(time_limit_note(searching.limit_s) if searching.reached else None)
    folder.write(result)
    return result


def _as_way(way: object) -> Way:
    for each in get_args(Way):
        if isinstance(way, str) and way.strip().lower() == each:
            return each
    raise wrong_argument("way", way, '"auto", "embedded" or "residual"')


def _has_limits(design: Design) -> bool:
    return design.goal is not None or design.max_reflection_db is not None


def _repaired(planned: Result, given: Array | None, way: Way, sources: Sources) -> Result:
    """One beam: judged as it is, repaired, and judged again. `given` is None for a subarray."""
    own_source, progress = sources.of(planned.design, planned.board), sources.progress
    if not _has_limits(planned.design):
        return simulated(planned, own_source)
    problem, start, board, rows = _problem(planned, given)
    source = sources.of(planned.design, board)
    if way == "auto":
        needs_matrix = combinations.refusal({combinations.RESIDUAL, *problem.features})
        # One run more than usual is worth an exact model.
        way = "embedded" if needs_matrix or source.runs_to_characterize <= _USUAL_RUNS + 1 else "residual"
    repair: Repair
    if way == "embedded":
        source.characterize()
        repair = partial(on_embedded_patterns, array=start, rows=rows, source=source, progress=progress)
    else:
        repair = by_residual(start, planned.array, rows, source, progress)
    before = simulated(planned, own_source)
    best = best_of(before, attempts(problem, repair, board, sources, exact=way == "embedded"))
    compensation = Compensation(with_match_advice(before, tunable=given is not None), way)
    return replace(best, compensation=compensation).warned(moved_beam_caution(before, best))


def _problem(planned: Result, given: Array | None) -> tuple[Design, Array, Board, Ints]:
    """What may vary, the array that fixed weights are taken from, the board, and its rows that are driven."""
    design, board, wanted = planned.design, planned.board, planned.design.synthesis
    if wanted is None or wanted.vary in ("positions", "thinning"):
        # The layout is settled by now, and an element that is off stays off.
        repair = Synthesis(vary="complex", max_reflection_db=wanted.max_reflection_db if wanted else None)
        given = None
    else:
        repair = wanted.model_copy(update={"objective": "goal"})
    problem = design.model_copy(update={"synthesis": repair})
    if given is None:
        return problem, planned.array, board, np.flatnonzero(planned.array.weights)
    if repair.outer or repair.separable:
        # Rings, rows and columns are those of the layout, with any patch that the synthesis removed.
        either = np.where(given.weights == 0, planned.array.weights, given.weights)
        board = sketch_board(design, Array(given.positions, either))
    return problem, given, board, board.elements

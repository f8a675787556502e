"""Repairs, one after another, until the full-wave verdict passes or stops improving."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from math import inf

import numpy as np

from arrayproof.core import wording
from arrayproof.core.errors import InputError
from arrayproof.design.spec import Design
from arrayproof.fullwave.sources import Sources
from arrayproof.geometry.board import Board
from arrayproof.patterns.goals.judge import OF_THE_BOARD
from arrayproof.patterns.records import Requirement
from arrayproof.results.result import Result
from arrayproof.synthesis.synthesized import Synthesized
from arrayproof.workflows.steps.aims import across_the_band, past_the_error
from arrayproof.workflows.steps.full_wave import simulated
from arrayproof.workflows.steps.plan import on_its_own_board

Repair = Callable[[Design], Synthesized]
_MOST_RUNS = 6  # by residual, the run of the given weights included
_CONVERGED_DB = 0.05
_SPARE = 0.1  # of the error, by which a stricter aim goes past it


def _shortfall(result: Result) -> float:
    """By how much the worst requirement is missed at any frequency, in dB; negative where all are met."""
    margins = [each.margin_db for each in result.all_requirements if each.margin_db is not None]
    return -min(margins) if margins else result.judged.metrics.sidelobe_db or 0


def _standing(result: Result) -> tuple[float, float]:
    """The shortfall, and the same at the worse ends of the ranges, where another requirement may be worst."""
    ends = [replace(each, value_db=each.worst_db).margin_db for each in result.all_requirements]
    return _shortfall(result), -min((each for each in ends if each is not None), default=0)


def _is_met(requirements: Iterable[Requirement]) -> bool:
    return all(requirement.passed for requirement in requirements)


def attempts(
    design: Design, repair: Repair, board: Board, sources: Sources, *, exact: bool, fewest: int = 1
) -> Iterator[Result]:
    """Until one passes or they stop improving. On an `exact` model, a second try at one aim adds nothing.

    Weights that meet the goal only within the simulation's error, or only at the design's own frequency and
    permittivity, are followed by a stricter aim. At least `fewest` are made.
    """
    stricter, last, spare = None, (inf, inf), _SPARE
    banded = bool(design.simulation.frequencies or design.tolerance.permittivity)
    for count in range(1, _MOST_RUNS):
        try:
            synthesis = repair(stricter or design)
        except InputError:
            if stricter is None:
                raise
            return  # an aim of our own choosing, such as a null widened into the beam
        reached = synthesis.met
        if stricter is not None and not reached:
            if not banded and exact:
                return
            synthesis = replace(synthesis, notes=())  # they would name limits that the user never set
        planned = on_its_own_board(design, synthesis, board)
        result = simulated(planned, sources.of(design, planned.board))
        if stricter is None or reached:
            yield result
        elif banded:
            yield replace(result, synthesized=replace(synthesis, met=_is_met(result.requirements)))
        now = _standing(result)
        converged, last = np.allclose(now, last, rtol=0, atol=_CONVERGED_DB), now
        if result.verdict == "pass":
            if count >= fewest:
                return
            continue
        if stricter is None and not _is_met(result.judged.pattern_requirements):
            if exact or converged:
                return
        elif banded:
            aim = across_the_band(design, result, stricter)
            if stricter is not None and (converged or (exact and (not reached or aim == stricter))):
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
        elif exact or converged:
            return


def rank(result: Result) -> tuple[bool, float]:
    """The patch sets most of the match and the gain, so those are not worth a goal's pattern."""
    on_pattern = (each for each in result.all_requirements if not each.name.startswith(OF_THE_BOARD))
    return not _is_met(on_pattern), _shortfall(result)


def best_of(before: Result, tries: Iterable[Result], varied: str = "weights") -> Result:
    """The best of `tries`, or `before` if that does better; with a warning if it misses the goal."""
    best = min(tries, key=lambda result: (result.verdict != "pass", rank(result)))
    if _is_met(best.all_requirements):
        return best
    if rank(before) < rank(best):
        best = before.warned(f"No change of the {varied} did better, so they are as they were.")
    if _is_met(best.all_requirements):
        return best
    miss = wording.number(_shortfall(best), "dB", 2)
    return best.warned(f"The goal is out of reach on this board: the best {varied} miss it by {miss}.")

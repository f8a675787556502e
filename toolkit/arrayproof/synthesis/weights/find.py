"""The best amplitudes, phases or both for a goal, on any array model. docs/synthesis.md gives the rules."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.goal_spec import Goal
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.goals.check import check_goal
from arrayproof.patterns.goals.judge import judge
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.metrics.main_lobe import Cone
from arrayproof.patterns.metrics.scan import measure_array
from arrayproof.patterns.metrics.scope import goal_cuts, goal_mask, null_paths, uniform_lobe
from arrayproof.patterns.models.ideal import ArrayFactor, ElementArray
from arrayproof.patterns.sky import degrees_to_uv
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.cut_short import cut_short
from arrayproof.synthesis.finish import off_cut_note
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.synthesized import Synthesized
from arrayproof.synthesis.weights import notes
from arrayproof.synthesis.weights.cone_program import LevelTarget
from arrayproof.synthesis.weights.constraints import TOLERANCE, ConstraintSampler
from arrayproof.synthesis.weights.descent import SOLVER, WeightDescent
from arrayproof.synthesis.weights.exchange import Exchange
from arrayproof.synthesis.weights.parameters import is_linear
from arrayproof.synthesis.weights.regions import Regions, ScanRange
from arrayproof.synthesis.weights.rounding import Quantizer
from arrayproof.synthesis.weights.search import BudgetSpent, Optimum, WeightSearch
from arrayproof.synthesis.weights.size import check_size
from arrayproof.synthesis.weights.symmetry import exact_symmetries

SIDELOBE_MARGIN_DB = 2.0
NULL_MARGIN_DB = 6.0
_WIDENING_MARGIN_DB = 1.0
_LOWEST_SIDELOBE_DB = -80.0
_DB_PER_WIDTH = 27.3  # how a Dolph-Chebyshev array's sidelobes fall, for each uniform width added
# The cost of a relative change of the weights' norm, against the same change of a level.
_GAIN_BREAKS_TIES = 0.02
_GAIN_COUNTS = 0.5
_SCAN_CHECKS = 4
_WIDEST_REPAIR = 1.6  # uniform main lobes


def find_weights(problem: SynthesisProblem) -> Synthesized:
    """New weights for the array: the global optimum where the controls are linear, else a local one."""
    goal, steer, model, spec = problem.goal, problem.design.excitation.steer, problem.model, problem.spec
    controls = Controls.of(problem.design, problem.array)
    method, solver = ("convex", "none") if is_linear(controls) else ("gradient", SOLVER)
    with problem.budget("Synthesizing weights") as budget:
        check_goal(goal, model.positions, model.frequency, steer)
        untapered = controls.weights(controls.untapered)
        regions = _regions(goal, steer, model, untapered)
        mirrors = method == "convex" and not problem.reflection and problem.near is None
        symmetries = exact_symmetries(model, controls, regions, goal) if mirrors else []
        check_size(controls, regions, symmetries)
        sampler = ConstraintSampler(problem, untapered, regions)
        search: WeightSearch
        if method == "convex":
            search = Exchange(problem, sampler, controls, budget, regions, symmetries)
        else:
            search = WeightDescent(problem, sampler, controls, budget)
        try:
            if goal.sidelobe_db is not None:
                coupled = not isinstance(model, ArrayFactor | ElementArray)
                regions = _widen(search, regions, goal, goal.sidelobe_db, coupled=coupled)
            for _ in range(_SCAN_CHECKS):
                best = _best(search, regions, goal)
                if budget.spent or not sampler.add_worst_scan_angle(regions, controls.weights(best.unknowns)):
                    break
        except BudgetSpent:
            best = search.best_so_far
        unknowns, solver = best.unknowns, best.solver
        search.keep(unknowns)
        if controls.step.any():
            unknowns = Quantizer(problem, sampler, controls, budget).polish(regions, unknowns)
            search.keep(unknowns)
        array = Array(problem.array.positions, controls.final_weights(unknowns))

        metrics = measure_array(model, array.weights, goal, steer)
        remarks: list[str] = []
        if not all(requirement.passed for requirement in judge(metrics, goal)):
            without_nulls = None
            with suppress(BudgetSpent):
                without_nulls = None if budget.spent else _sidelobes_without_nulls(search, regions, goal)
            # A search that ended early has not shown what is out of reach.
            unmet = f"{notes.why_unmet(goal, metrics, without_nulls)}{notes.restrictions(spec)}"
            remarks += budget.notes or [unmet]
        remarks += notes.reflection_missed(problem.reflection, array.weights)
        met = not remarks
        remarks += [*notes.cautions(best), *off_cut_note(problem, array, metrics), *budget.notes]
        return Synthesized(array, method, solver, met, tuple(dict.fromkeys(remarks)))
    return cut_short(problem, budget, (method, solver))


def _regions(goal: Goal, steer: Steer, model: ArrayModel, untapered: Complexes) -> Regions:
    positions, frequency = model.positions, model.frequency
    cuts, mask = goal_cuts(goal, positions, steer), goal_mask(goal, positions, steer)
    scan = None
    if goal.scan_deg is not None:
        low, high = np.sin(np.radians(goal.scan_deg)) - np.sin(np.radians(steer.theta))
        scan = ScanRange(degrees_to_uv(90, steer.phi), low, high)
    return Regions(
        aperture=Aperture.of(model.pattern(untapered), positions, frequency),
        steer=steer.uv,
        main_lobe=mask or uniform_lobe(positions, frequency, steer.uv).outline,
        masked=mask is not None,
        cuts=None if goal.region == "visible" else cuts,
        nulls=tuple(null_paths(null, cuts) for null in goal.nulls),
        scan=scan,
    )


def _best(search: WeightSearch, regions: Regions, goal: Goal) -> Optimum:
    """The weights that meet the goal with the most margin and gain, or else come nearest."""
    if goal.sidelobe_db is None:
        levels = [LevelTarget(_field(_LOWEST_SIDELOBE_DB)), *_held_nulls(goal, priority=0.01)]
        best = search.optimize(regions, levels, _GAIN_BREAKS_TIES)
    else:
        levels = [_held(goal.sidelobe_db, SIDELOBE_MARGIN_DB, 0.5), *_held_nulls(goal, priority=0.5)]
        best = search.optimize(regions, levels, _GAIN_COUNTS)
    return best or _nearest_miss(search, regions, goal)


def _field(level_db: float) -> float:
    return float(10 ** (level_db / 20))


def _held(limit_db: float, margin_db: float, priority: float) -> LevelTarget:
    """A binding limit, with a reward for up to `margin_db` below it."""
    # The exchange stops within TOLERANCE of a bound, which must still be inside the limit.
    return LevelTarget(_field(limit_db - margin_db), _field(limit_db) / TOLERANCE**1.5, priority)


def _held_nulls(goal: Goal, priority: float) -> list[LevelTarget]:
    return [_held(null.depth_db, NULL_MARGIN_DB, priority / len(goal.nulls)) for null in goal.nulls]


def _widen(search: WeightSearch, regions: Regions, goal: Goal, limit_db: float, *, coupled: bool) -> Regions:
    """With no mask, widen the uniform array's main lobe until the sidelobe limit has some margin."""
    uniform = regions.main_lobe
    if regions.masked or isinstance(uniform, Cone):
        return regions
    target = limit_db - _WIDENING_MARGIN_DB
    levels = [LevelTarget(_field(target - 1)), *_held_nulls(goal, priority=0.2)]
    factor, step, last_db = 1.0, 0.0, np.inf
    for _ in range(10):
        trial = replace(regions, main_lobe=uniform.widened(regions.steer, factor))
        optimum = search.optimize(trial, levels, _GAIN_COUNTS)
        if optimum is None and coupled and not step and factor < _WIDEST_REPAIR:
            factor += 0.1  # weaker edge elements cost width, and are what lowers cross-polarization
            continue
        if optimum is None:
            break
        level_db = 20 * np.log10(max(optimum.sidelobe, 1e-10))
        if level_db > last_db - 0.05:  # something else holds the sidelobes up, such as a grating lobe
            break
        regions = trial
        if level_db <= target + 0.25:
            break
        seen = (last_db - level_db) / step if step else _DB_PER_WIDTH
        slope = float(np.clip(seen, _DB_PER_WIDTH / 4, _DB_PER_WIDTH))
        step, last_db = min((level_db - target) / slope, 0.75), level_db
        factor += step
    return regions


def _nearest_miss(search: WeightSearch, regions: Regions, goal: Goal) -> Optimum:
    """Keep the nulls if they can be kept, else the sidelobe limit, and bring the rest as near as it goes."""
    limit_db = goal.sidelobe_db
    lowest = LevelTarget(_field(_LOWEST_SIDELOBE_DB if limit_db is None else limit_db - 0.05))
    deepest = [LevelTarget(_field(null.depth_db - 0.05), priority=1 / len(goal.nulls)) for null in goal.nulls]
    attempts = [[lowest, *deepest]]
    if goal.nulls and limit_db is not None:
        held = _held(limit_db, SIDELOBE_MARGIN_DB, 0.01)
        attempts = [[lowest, *_held_nulls(goal, priority=0.01)], [held, *deepest], *attempts]
    for levels in attempts:
        if optimum := search.optimize(regions, levels, _GAIN_BREAKS_TIES):
            return optimum
    raise InputError(
        "excitation.steer: these elements cannot put the beam's peak in this direction. "
        'Steer nearer to broadside, add elements, or use vary = "amplitude".'
    )


def _sidelobes_without_nulls(search: WeightSearch, regions: Regions, goal: Goal) -> float | None:
    if not goal.nulls or goal.sidelobe_db is None:
        return None
    levels = [LevelTarget(_field(goal.sidelobe_db - 0.05))]
    optimum = search.optimize(replace(regions, nulls=()), levels, _GAIN_BREAKS_TIES)
    return None if optimum is None else float(20 * np.log10(max(optimum.sidelobe, 1e-10)))

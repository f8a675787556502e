"""The steps that workflows share."""

import platform
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

from arrayproof import __version__
from arrayproof.design.array import Array
from arrayproof.design.errors import InputError
from arrayproof.design.load import changed, load_design
from arrayproof.design.progress import Progress
from arrayproof.design.spec import Design
from arrayproof.formats.element_table import load_array
from arrayproof.geometry.build import patch_of, with_sizes
from arrayproof.patterns.cavity import CavityPatch
from arrayproof.patterns.interface import ArrayModel, Pattern
from arrayproof.patterns.judge import judge
from arrayproof.patterns.metrics import measure
from arrayproof.patterns.models import ArrayFactor, ElementArray
from arrayproof.patterns.scope import check_goal
from arrayproof.report.outcome import Evaluation, Kind

DesignSource = Design | str | Path


def settle(source: DesignSource, frequency: str | float | None, quality: str | None = None) -> Design:
    """The design with the caller's overrides, and every default filled in."""
    if not isinstance(source, Design):
        design = load_design(source, frequency=frequency)
    elif frequency is None:
        design = source
    else:
        raise InputError("frequency: a loaded design has its lengths fixed. Give it to load_design instead.")
    if quality is not None:
        design = changed(design, simulation={"quality": quality})
    return with_sizes(design)


def checked_array(design: Design) -> Array:
    """The array as the design gives it, once its goal is known to make sense for it."""
    array = load_array(design)
    check_goal(design.goal, array.positions, design.frequency, design.excitation.steer)
    return array


def weighted(design: Design, array: Array, progress: Progress) -> tuple[Array, dict[str, Any] | None]:
    """The array with its final weights and, if they were synthesized, an account of how."""
    if design.synthesis is None:
        return array, None
    from arrayproof.synthesis.choose import synthesize_array

    on_factor = design.synthesis.model == "array-factor"
    model = ArrayFactor(array.positions, design.frequency) if on_factor else _ideal_model(design, array)
    found = synthesize_array(design, array, model, progress)
    account = {"method": found.method, "solver": found.solver, "met": found.met, "notes": found.notes}
    return found.array, design.synthesis.model_dump() | account


def synthesis_cautions(account: dict[str, Any] | None) -> Iterator[str]:
    """Why the synthesis missed its goal, and what its result costs."""
    if account is not None:
        yield from account["notes"]


def evaluate_ideal(design: Design, array: Array) -> tuple[Evaluation, Evaluation]:
    """The bare array factor, and element pattern x array factor."""
    factor = ArrayFactor(array.positions, design.frequency)
    return (
        evaluate("array_factor", factor.pattern(array.weights), design, array),
        evaluate("ideal", _ideal_model(design, array).pattern(array.weights), design, array),
    )


def evaluate(kind: Kind, pattern: Pattern, design: Design, array: Array) -> Evaluation:
    metrics = measure(pattern, array.positions, design.frequency, design.goal, design.excitation.steer)
    return Evaluation(kind, pattern, metrics, judge(metrics, design.goal))


def versions(design: Design) -> dict[str, str]:
    """Of the software that the numbers depend on, the solver aside."""
    libraries = ("numpy", "scipy", *(["cvxpy"] if design.synthesis else []))
    own = {"arrayproof": __version__, "python": platform.python_version()}
    return own | {name: version(name) for name in libraries}


def _ideal_model(design: Design, array: Array) -> ArrayModel:
    patch, board = patch_of(design), design.board
    element = CavityPatch(design.frequency, patch.length, patch.width, board.thickness, board.permittivity)
    return ElementArray(array.positions, design.frequency, element)

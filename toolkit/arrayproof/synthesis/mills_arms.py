"""Weights for a Mills cross. Its pattern separates in u and v, so each arm is a line of its own."""

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.deadline import shared_time
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Floats
from arrayproof.core.progress import Progress
from arrayproof.design.goal_spec import Goal
from arrayproof.design.load import changed
from arrayproof.design.spec import Design
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.models.ideal import ArrayFactor, ElementArray
from arrayproof.patterns.models.mills import Multiplied, arms
from arrayproof.patterns.sky import degrees_to_uv
from arrayproof.synthesis.choose import synthesize_array
from arrayproof.synthesis.finish import normalized
from arrayproof.synthesis.synthesized import Synthesized

_COUPLING_ARMS = ("amplitude_range", "amplitude_bits", "phase_range_deg", "phase_bits")


def _along(uv: Floats, axis: int) -> float:
    """The angle in an arm's own plane at which its array factor is the same. Degrees."""
    return float(np.degrees(np.arcsin(uv[axis])))


def _arm_design(design: Design, axis: int) -> Design:
    """The goal and the steering as the arm along x (`axis` 0) or y (1) sees them."""
    goal, steer, plane = design.goal or Goal(), design.excitation.steer, 90.0 * axis
    steer_uv = steer.uv
    nulls = []
    for null in goal.nulls:
        phi = plane if null.phi is None else null.phi
        thetas = np.clip([null.theta - null.width / 2, null.theta + null.width / 2], -90, 90)
        ends = [degrees_to_uv(theta, phi) for theta in thetas]
        # One arm's null is the product's: it goes to the arm whose beam is farther from it.
        if null.phi is None or np.argmax(np.abs(np.mean(ends, axis=0) - steer_uv)) == axis:
            low, high = sorted(_along(end, axis) for end in ends)
            nulls.append({"theta": (low + high) / 2, "width": high - low, "depth_db": null.depth_db})
    return changed(
        design,
        layout={
            "kind": "grid",
            "count": [count if index == axis else 1 for index, count in enumerate(design.layout.counts)],
            "spacing": design.layout.spacing,
        },
        excitation={"steer": {"theta": _along(steer_uv, axis), "phi": plane}},
        goal={"nulls": nulls, "cuts": [plane], "region": "cuts"},
    )


def weight_arms(design: Design, array: Array, element: Pattern | None, progress: Progress) -> Synthesized:
    """Weights for both arms, within one time limit. `element` is None for the bare array factor."""
    spec = design.synthesis
    assert spec is not None
    refused = [key for key in _COUPLING_ARMS if getattr(spec, key) is not None]
    if spec.vary in ("positions", "thinning") or spec.objective != "goal" or refused:
        cause = refused[0] if refused else "vary and objective"
        raise InputError(
            'synthesis: with arms = "multiplied", only plain amplitudes and phases can vary, since the arms '
            f'share their center. Leave out {cause}, or use "summed".'
        )
    weights, lines = np.zeros_like(array.weights), []
    with shared_time(spec.time_limit_s, searches=2):
        for axis, on_arm in enumerate(arms(array.positions)):
            positions, frequency = array.positions[on_arm], design.frequency
            model = (
                ArrayFactor(positions, frequency)
                if element is None
                else ElementArray(positions, frequency, Multiplied(element, element))
            )
            given = Array(positions, array.weights[on_arm])
            lines.append(synthesize_array(_arm_design(design, axis), given, model, progress))
            own = lines[-1].array.weights
            # A center of no weight suits any scale of the arm.
            weights[on_arm] = own / (own[len(own) // 2] or 1)
    notes = [f"Arm along {name}: {note}" for name, arm in zip("xy", lines, strict=True) for note in arm.notes]
    cross, met = normalized(Array(array.positions, weights)), all(arm.met for arm in lines)
    return Synthesized(cross, lines[0].method, lines[0].solver, met, tuple(notes))

"""Metrics of weights on an array model, over the goal's scan range."""

from arrayproof.design.numeric import Complexes
from arrayproof.design.spec import Goal, Steer
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.metrics import measure
from arrayproof.patterns.results import Metrics


def measure_array(model: ArrayModel, weights: Complexes, goal: Goal | None, steer: Steer) -> Metrics:
    """The metrics at `steer`. With a scan range, the sidelobe level and null depths are its worst."""
    return measure(model.pattern(weights), model.positions, model.frequency, goal, steer)

"""Which limits stand in each other's way."""

import numpy as np

from arrayproof.patterns.goals.judge import judge, pattern_limits
from arrayproof.patterns.records import Metrics
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.shaped.lagrangian import Descent, Iterate
from arrayproof.synthesis.weights.notes import restrictions

_NOTICED_SHARE = 0.02


def conflict(problem: SynthesisProblem, metrics: Metrics, descent: Descent, trial: Iterate) -> list[str]:
    """Nothing if the goal is met. The limits in conflict are those whose multipliers are not zero."""
    missed = [each for each in judge(metrics, problem.design.goal) if not each.passed]
    if not missed:
        return []
    limit, limits = descent.aim.samples.limit, pattern_limits(problem.goal)
    pulls = np.bincount(limit[limit >= 0], trial.pulls[: len(limit)][limit >= 0], len(limits))
    pulls = np.append(pulls, trial.pulls[2 * len(limit) :])
    names = [f'"{each.name}"' for each in limits] + [each.name.lower() for each in descent.ratios]
    binding = [name for name, pull in zip(names, pulls, strict=True) if pull > _NOTICED_SHARE * pulls.sum()]
    binding = list(dict.fromkeys([*binding, *(f'"{each.name}"' for each in missed)]))
    cause = f"{binding[0]} is out of reach"
    if len(binding) > 1:
        cause = f"These limits conflict: {', '.join(binding[:-1])} and {binding[-1]}"
    reached = "; ".join(
        f'{each.value_db:.2f} dB for the {each.limit_db:g} dB of "{each.name}"' for each in missed
    )
    cure = "Ease a limit, leave more degrees between a floor and a ceiling, or enlarge the array."
    if problem.spec.vary == "amplitude" and problem.goal.floors:
        cure += ' Amplitudes alone hardly shape a beam: set vary = "complex".'
    return [f"{cause}. The best weights found give {reached}. {cure}{restrictions(problem.spec)}"]

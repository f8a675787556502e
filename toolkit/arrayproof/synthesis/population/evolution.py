"""Weights or positions by one of the papers' population methods. docs/optimizers.md gives the settings."""

from arrayproof.arrays.array import Array
from arrayproof.core.progress import SILENT, Progress
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.interface import ArrayModel
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.cut_short import cut_short
from arrayproof.synthesis.finish import account, scaled
from arrayproof.synthesis.population.encodings import encode
from arrayproof.synthesis.population.optimizers import run_optimizer
from arrayproof.synthesis.synthesized import Synthesized


def evolve(design: Design, array: Array, model: ArrayModel, progress: Progress = SILENT) -> Synthesized:
    """The best candidate that the design's method finds. A missed goal is no error."""
    wanted = design.synthesis or Synthesis()
    with Budget(wanted.time_limit_s, progress, f"Searching with {wanted.method}") as budget:
        encoding = encode(design, array, model)
        candidates, scores = run_optimizer(
            wanted.method,
            encoding.space,
            lambda x: encoding.objective.score(encoding.levels(x))[:, None],
            wanted,
            budget,
            lambda x, score: budget.keep(lambda: scaled(encoding.array(x), wanted), score),
        )
        found = scaled(encoding.array(candidates[scores.argmin()]), wanted)
        return account(design, model, found, budget, (wanted.method, "pymoo"))
    return cut_short(design, array, budget, (wanted.method, "pymoo"))

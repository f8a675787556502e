"""What every method of synthesis is given."""

from dataclasses import dataclass

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Complexes
from arrayproof.core.progress import SILENT, Progress
from arrayproof.design.spec import Design, Goal
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.interface import ArrayModel
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.reflection import ReflectionLimit


@dataclass(frozen=True, eq=False)
class SynthesisProblem:
    """A design's goal, for the given `array`, whose elements are those of `model`."""

    design: Design
    array: Array
    model: ArrayModel
    progress: Progress = SILENT
    reflection: ReflectionLimit | None = None
    near: Complexes | None = None  # (N,): weights from which to move no farther than the goal needs

    @property
    def goal(self) -> Goal:
        return self.design.goal or Goal()

    @property
    def spec(self) -> Synthesis:
        return self.design.synthesis or Synthesis()

    def budget(self, task: str) -> Budget:
        """The design's time limit, for a search that the progress bar calls `task`."""
        return Budget(self.spec.time_limit_s, self.progress, task)

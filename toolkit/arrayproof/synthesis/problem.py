"""What every method of synthesis is given."""

from dataclasses import dataclass

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Complexes
from arrayproof.core.progress import SILENT, Progress
from arrayproof.design.goal_spec import Goal
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.models.coupled import CoupledArray
from arrayproof.patterns.models.ideal import ArrayFactor, ElementArray
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.reflection import ReflectionLimit


@dataclass(frozen=True, eq=False)
class OwnPattern:
    """The pattern that a user's `weights` have on an ideal `model` of the same elements."""

    model: ArrayModel
    weights: Complexes


@dataclass(frozen=True, eq=False)
class SynthesisProblem:
    """A design's goal, for the given `array`, whose elements are those of `model`."""

    design: Design
    array: Array
    model: ArrayModel
    progress: Progress = SILENT
    reflection: ReflectionLimit | None = None
    near: Complexes | None = None  # (N,): weights from which to move no farther than the goal needs
    own: OwnPattern | None = None  # to come as close to as the goal allows

    @property
    def goal(self) -> Goal:
        return self.design.goal or Goal()

    @property
    def spec(self) -> Synthesis:
        return self.design.synthesis or Synthesis()

    @property
    def is_full_wave(self) -> bool:
        """Whether the model knows the realized gain and the back lobe."""
        return not isinstance(self.model, ArrayFactor | ElementArray | CoupledArray)

    @property
    def is_shaped(self) -> bool:
        """Whether it asks for more than a pencil beam's sidelobes and nulls."""
        goal = self.goal
        of_the_board = self.is_full_wave and (goal.min_gain_dbi, goal.min_front_to_back_db) != (None, None)
        return bool(
            goal.masks
            or self.own
            or self.spec.objective == "gain"
            or (of_the_board and self.spec.method == "auto")
        )

    def budget(self, task: str) -> Budget:
        """The design's time limit, for a search that the progress bar calls `task`."""
        return Budget(self.spec.time_limit_s, self.progress, task)

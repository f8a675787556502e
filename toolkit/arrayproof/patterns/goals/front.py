"""A Pareto front: designs of which none is better than another in both sidelobes and null bands."""

from dataclasses import dataclass

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Bools, Floats


@dataclass(frozen=True, eq=False)
class Front:
    """The designs on the front, and the one that was picked."""

    arrays: tuple[Array, ...]  # by rising sidelobes
    levels_db: Floats  # (designs, 2): the highest sidelobe, and the highest level in any null band
    meets_goal: Bools
    picked: int  # into `arrays`
    given_db: Floats  # (2,): the same levels before synthesis

    @property
    def rule(self) -> str:
        """How the picked design was chosen, for people."""
        if self.meets_goal[self.picked]:
            return "the lowest sidelobes among the designs that meet the goal"
        return "the knee of the front, since no design meets the goal"

"""The two interfaces that metrics, plots and synthesis are written against.

Angles are radians, theta from broadside (+z). Theta may be negative, which means phi + pi.
"""

from dataclasses import dataclass
from typing import Protocol

from arrayproof.core.numeric import Complexes, Floats


class Pattern(Protocol):
    """A far field that can be evaluated in any direction of the sphere."""

    @property
    def electrical_radius(self) -> float:
        """k times the radius of a sphere around the sources: no lobe is much narrower than pi over this."""

    def field(self, theta: Floats, phi: Floats) -> Complexes:
        """Shape (*broadcast(theta, phi).shape, P): E_theta and E_phi, or P = 1 for a scalar pattern."""


@dataclass(frozen=True, eq=False)
class DerivedPattern:
    """The base of a `Pattern` that is another view of the sources of `pattern`."""

    pattern: Pattern

    @property
    def electrical_radius(self) -> float:
        return self.pattern.electrical_radius


class ArrayModel(Protocol):
    """A linear map from port waves to far field."""

    @property
    def frequency(self) -> float:
        """Hertz."""

    @property
    def positions(self) -> Floats:
        """Element centers, (N, 2), meters."""

    def response(self, theta: Floats, phi: Floats) -> Complexes:
        """Each element's field for a unit weight, (*broadcast(theta, phi).shape, P, N)."""

    def pattern(self, weights: Complexes) -> Pattern:
        """The far field `response @ weights`."""

"""What is kept about how a result was simulated."""

from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True)
class Check:
    """One test of a run: it passed if `value` <= `limit`."""

    name: str
    value: float
    limit: float
    unit: str

    @property
    def passed(self) -> bool:
        return self.value <= self.limit


@dataclass(frozen=True)
class RunRecord:
    solver_version: str
    launcher: str
    quality: str
    cells: int
    time_steps: int
    simulated_s: float
    wall_s: float
    largest_snap_m: float  # how far the mesh moved any patch
    checks: tuple[Check, ...]

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> "RunRecord":
        checks = tuple(Check(**check) for check in fields["checks"])
        return replace(cls(**fields), checks=checks)

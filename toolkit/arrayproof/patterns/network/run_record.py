"""How a full-wave pattern was obtained. `to_dict` is what stands under "run" in stored files."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, fields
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
class _Record(Mapping[str, Any]):
    """Also reads as its stored form, as in `run["quality"]`."""

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    def __getitem__(self, key: str) -> Any:
        return self.to_dict()[key]

    def __iter__(self) -> Iterator[str]:
        return (each.name for each in fields(self))

    def __len__(self) -> int:
        return len(fields(self))


@dataclass(frozen=True)
class RunRecord(_Record):
    """Of one openEMS run; for a characterization, of all its runs, with each check's worst value."""

    solver_version: str
    launcher: str
    quality: str
    cells: int
    time_steps: int
    simulated_s: float
    wall_s: float
    largest_snap_m: float  # how far the mesh moved any patch
    checks: tuple[Check, ...]
    mesh_version: int = 1  # of the rules that made the mesh; files of the first release do not name it

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"checks": [asdict(check) | {"passed": check.passed} for check in self.checks]}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "RunRecord":
        checks = tuple(Check(*(each[key.name] for key in fields(Check))) for each in stored["checks"])
        return cls(**{**stored, "checks": checks})


@dataclass(frozen=True)
class ImportRecord(_Record):
    """Of patterns from another solver."""

    imported: str  # the name of the set

"""What is installed, and a tiny run that proves it."""

import re
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from arrayproof.core.errors import SolverError
from arrayproof.core.progress import Progress
from arrayproof.geometry.board import Board, Polygon, Port, Substrate
from arrayproof.openems.launch.cache import cache_folder
from arrayproof.openems.launch.install import HOW_TO_INSTALL, Solver, find_bindings, find_executable
from arrayproof.openems.launch.run import run_model
from arrayproof.openems.mesh.quality import RESOLUTIONS
from arrayproof.openems.model.build import build_model

_SQUARE = (-14.35e-3, -14.35e-3), (14.35e-3, -14.35e-3), (14.35e-3, 14.35e-3), (-14.35e-3, 14.35e-3)
_COPPER = Polygon(_SQUARE), Polygon(_SQUARE, (57.4e-3, 0.0))
_PORTS = tuple(Port(number, each, (0.0, -6.175e-3), 0.5e-3) for number, each in enumerate(_COPPER, 1))
_BOARD = Board(Substrate(4.3, 0.025, 1.6e-3), ((-19.15e-3, -19.15e-3), (76.55e-3, 19.15e-3)), _COPPER, _PORTS)
# Neither in phase nor in quadrature, so that a lost, late or mirrored pulse shows.
_WEIGHTS = np.array([1, 0.6 * np.exp(1j * np.radians(120))])
_RESONANCE = 2.425e9
_ALLOWED = 0.03
# As `git describe` names a build: the last release, and the commits since.
_OLDEST_TRIED, _NEWEST_TRIED = "0.0.35", "0.0.36-156"


@dataclass(frozen=True)
class Finding:
    """One line of what `doctor` prints."""

    name: str
    ok: bool
    required: bool
    detail: str


def _rank(version: str) -> tuple[int, ...] | None:
    parts = re.match(r"(\d+)\.(\d+)(?:\.(\d+))?(?:-(\d+)(?:-|$))?", version)
    return tuple(int(part or 0) for part in parts.groups()) if parts else None


def describe_version(version: str) -> str:
    """The version, with a note unless it is among those that arrayproof was tested on."""
    rank = _rank(version)
    if rank is None:
        how = "may not be among"
    elif rank > (_rank(_NEWEST_TRIED) or ()):
        how = "is newer than"
    elif rank < (_rank(_OLDEST_TRIED) or ()):
        how = "is older than"
    else:
        return version
    return (
        f"{version}. Note: it {how} the versions tried ({_OLDEST_TRIED} to {_NEWEST_TRIED}). "
        "Every run is checked as the test run is"
    )


def _phasor(ratio: complex) -> str:
    return f"{abs(ratio):.3f} at {np.angle(ratio, deg=True):.1f} deg"


def prove(solver: Solver, progress: Progress) -> list[Finding]:
    """Drive two patches with complex weights. The run itself fails unless those waves arrive."""
    model = build_model(_BOARD, _WEIGHTS, 2.4e9, RESOLUTIONS["draft"])
    try:
        run = run_model(
            replace(model, may_halve=False), "draft", solver, partial(progress.advance, "Test run")
        )
    except SolverError as error:
        return [Finding("Test run", False, True, str(error))]
    resonance = run.array.resonance
    first, second = run.array.incident[run.array.design_index]
    detail = (
        f"two patches resonate at {resonance / 1e9:.3f} GHz (expected {_RESONANCE / 1e9:.3f} GHz within "
        f"{_ALLOWED:.0%}); port 2 gets {_phasor(second / first)} of port 1's wave "
        f"(asked: {_phasor(_WEIGHTS[1])}); {run.record.wall_s:.1f} s through the {solver.launcher}"
    )
    return [
        Finding("openEMS version", True, True, describe_version(run.record.solver_version)),
        Finding("Test run", abs(resonance / _RESONANCE - 1) < _ALLOWED, True, detail),
    ]


def examine(progress: Progress) -> tuple[Finding, ...]:
    """Look for each way to start openEMS, and try the first."""
    executable, bindings = find_executable(), find_bindings()
    solver = executable or bindings
    findings = [
        Finding(name, each is not None, solver is None, each.program if each else "not found")
        for name, each in (("openEMS executable", executable), ("Python with the bindings", bindings))
    ]
    findings.append(Finding("Cache", True, False, str(cache_folder())))
    if solver is None:
        return (*findings, Finding("Test run", False, True, f"not possible. {HOW_TO_INSTALL}"))
    return (*findings, *prove(solver, progress))

"""What is installed, and a tiny run that proves it."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from arrayproof.design.errors import SolverError
from arrayproof.design.progress import Progress
from arrayproof.geometry.board import Board, Patch, Placement, Substrate
from arrayproof.openems.cache import cache_folder
from arrayproof.openems.install import HOW_TO_INSTALL, Solver, find_bindings, find_executable
from arrayproof.openems.model import build_model
from arrayproof.openems.quality import RESOLUTIONS
from arrayproof.openems.run import run_model

_PATCH = Placement(0, 0.0, 0.0, Patch(28.7e-3, 28.7e-3, -6.175e-3, 0.5e-3))
_BOARD = Board(Substrate(4.3, 0.025, 1.6e-3), (_PATCH,), 4.8e-3)
_RESONANCE = 2.425e9
_ALLOWED = 0.03


@dataclass(frozen=True)
class Finding:
    name: str
    ok: bool
    required: bool
    detail: str


def _tiny_run(solver: Solver, progress: Progress) -> list[Finding]:
    model = build_model(_BOARD, np.ones(1, complex), 2.4e9, RESOLUTIONS["draft"])
    try:
        run = run_model(model, "draft", solver, partial(progress.advance, "Test run"))
    except SolverError as error:
        return [Finding("Test run", False, True, str(error))]
    resonance = run.array.resonance
    detail = (
        f"one patch resonates at {resonance / 1e9:.3f} GHz (expected {_RESONANCE / 1e9:.3f} GHz within "
        f"{_ALLOWED:.0%}); {run.record.wall_s:.1f} s through the {solver.launcher}"
    )
    return [
        Finding("openEMS version", True, True, run.record.solver_version),
        Finding("Test run", abs(resonance / _RESONANCE - 1) < _ALLOWED, True, detail),
    ]


def examine(progress: Progress) -> tuple[Finding, ...]:
    executable, bindings = find_executable(), find_bindings()
    solver = executable or bindings
    findings = [
        Finding(name, found is not None, solver is None, found.program if found else "not found")
        for name, found in (("openEMS executable", executable), ("Python with the bindings", bindings))
    ]
    findings.append(Finding("Cache", True, False, str(cache_folder())))
    if solver is None:
        return (*findings, Finding("Test run", False, True, f"not possible. {HOW_TO_INSTALL}"))
    return (*findings, *_tiny_run(solver, progress))

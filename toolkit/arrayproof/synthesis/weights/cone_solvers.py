"""Clarabel, or SCS where that fails, on a second-order cone program. The only module that knows either.

Both look at their time limit only between steps, and one step of a large program takes many seconds.
So a large one is solved in a process of its own, which can be ended at any moment.
"""

import os
import pickle
import subprocess
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from arrayproof.core.deadline import OutOfTime, checkpoint, seconds_to_stop
from arrayproof.core.errors import SolverError
from arrayproof.core.numeric import Floats

SOLVERS: dict[str, dict[str, float]] = {
    "CLARABEL": {"max_threads": 1},  # so that the result is the same on any number of cores
    "SCS": {"eps_abs": 1e-6, "eps_rel": 1e-6, "max_iters": 20_000},
}
OWN_PROCESS_FROM = 400_000  # coefficients; the solution then takes seconds, and starting Python less


@dataclass(frozen=True, eq=False)
class ConicForm:
    """Minimize cost @ x. Of y = offsets - matrix @ x, the first `equalities` rows are 0, the next
    `inequalities` are not negative, and each group of `cone_sizes` after them has y[0] >= |y[1:]|.
    """

    cost: Floats
    matrix: sparse.csc_matrix
    offsets: Floats
    equalities: int
    inequalities: int
    cone_sizes: list[int]


def minimize(form: ConicForm) -> tuple[Floats | None, str]:
    """The best x, or None if none is feasible; and the name of the first solver that came to that answer."""
    for solver, options in SOLVERS.items():
        checkpoint()
        run = _run if form.matrix.nnz < OWN_PROCESS_FROM else _run_in_own_process
        status, x = run(solver, form, options, seconds_to_stop())
        checkpoint()
        # An inexact answer will do, since the caller checks it on the pattern itself.
        if "solved" in status.lower() or "infeasible" in status.lower():
            return (np.asarray(x) if "solved" in status.lower() else None), solver
    raise SolverError(
        f"The convex solvers ({', '.join(SOLVERS)}) failed on this goal. "
        "Ask for shallower nulls or higher sidelobes, or update clarabel."
    )


def _run(solver: str, form: ConicForm, options: dict[str, float], limit_s: float | None) -> tuple[str, Any]:
    """The solver's own word for the outcome, and its last x."""
    if solver == "SCS":
        import scs

        data = {"A": form.matrix, "b": form.offsets, "c": form.cost}
        sizes = {"z": form.equalities, "l": form.inequalities, "q": form.cone_sizes}
        answer = scs.solve(data, sizes, verbose=False, time_limit_secs=limit_s or 0.0, **options)
        return answer["info"]["status"], answer["x"]
    import clarabel

    settings = clarabel.DefaultSettings()
    for name, value in {"verbose": False, "time_limit": limit_s or np.inf, **options}.items():
        setattr(settings, name, value)
    cones = [clarabel.ZeroConeT(form.equalities), clarabel.NonnegativeConeT(form.inequalities)]
    cones += map(clarabel.SecondOrderConeT, form.cone_sizes)
    squares = sparse.csc_matrix((len(form.cost), len(form.cost)))
    solution = clarabel.DefaultSolver(squares, form.cost, form.matrix, form.offsets, cones, settings).solve()
    return str(solution.status), solution.x


def _run_in_own_process(*arguments: Any) -> tuple[str, Any]:
    try:
        ended = subprocess.run(
            [sys.executable, "-P", "-m", __name__],
            input=pickle.dumps(arguments),
            capture_output=True,
            timeout=seconds_to_stop(),
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # the first Ctrl-C is the budget's, and lets this program finish
        )
    except subprocess.TimeoutExpired:
        raise OutOfTime from None
    return ("failed", None) if ended.returncode else pickle.loads(ended.stdout)


if __name__ == "__main__":
    pickle.dump(_run(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)

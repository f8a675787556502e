"""Our dense interior-point method against Clarabel, on the cone programs of the shipped cases.

python verify/cone_solvers.py            writes docs/performance.md
python verify/cone_solvers.py CASE ...   prints the rows of these cases
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = os.environ["RAYON_NUM_THREADS"] = "1"

import sys
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from unittest.mock import patch

import clarabel
import numpy as np
from doc_tables import markdown_table, write_block
from scipy import sparse

from arrayproof import compensate, load_design, synthesize
from arrayproof.synthesis.weights import cone_program
from arrayproof.synthesis.weights.interior_point import ACCURACY, minimize

CASES = Path(__file__).parents[1] / "cases"
REPAIRED = ["nulls-9x9"]  # with coupling it has no symmetry, and gives the largest programs of any case


class NotConvexError(Exception):
    pass


def programs_of(case):
    """The arguments of `minimize` for each program that the case gives to the dense method."""
    programs = []

    def recorded(*program):
        programs.append(program)
        return minimize(*program)

    wanted = load_design(case).synthesis
    if wanted and wanted.vary in ("amplitude", "complex") and wanted.model != "embedded":
        with (
            patch.object(cone_program, "minimize", recorded),
            patch("arrayproof.synthesis.weights.find.WeightDescent", side_effect=NotConvexError),
            suppress(NotConvexError),
        ):
            compensate(case, quality="draft") if case in REPAIRED else synthesize(case)
    return programs


def clarabel_directly(factorization, cost, cones, equal_rows, equal_to):
    """Clarabel takes A x + s = b with s in the cones. It stops at our accuracy, which is below its own."""
    rows = np.vstack([equal_rows, *(-cone.rows.reshape(-1, len(cost)) for cone in cones)])
    offsets = np.concatenate([equal_to, *(cone.offset.ravel() for cone in cones)])
    kinds = [clarabel.ZeroConeT(len(equal_to))]
    for count, size in (cone.offset.shape for cone in cones):
        kinds += (
            [clarabel.NonnegativeConeT(count)] if size == 1 else [clarabel.SecondOrderConeT(size)] * count
        )
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.direct_solve_method = False, 1, factorization
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = ACCURACY
    no_squares = sparse.csc_matrix((len(cost), len(cost)))
    solution = clarabel.DefaultSolver(
        no_squares, cost, sparse.csc_matrix(rows), offsets, kinds, settings
    ).solve()
    return None if "Infeasible" in str(solution.status) else np.array(solution.x)


CLARABEL = {
    "directly, QDLDL": partial(clarabel_directly, "qdldl"),
    "directly, faer": partial(clarabel_directly, "faer"),
    "through cvxpy": lambda *program: cone_program.minimize_with_cvxpy(*program)[0],
}


def timed(solver, program):
    """The processor's seconds, and the least cost; infinite where the program has no solution."""
    began = time.process_time()
    x = solver(*program)
    return time.process_time() - began, np.inf if x is None else program[0] @ x


def row(case, programs):
    import cvxpy  # noqa: F401  (its import is not counted)

    results = [[timed(solver, program) for solver in (minimize, *CLARABEL.values())] for program in programs]
    seconds, costs = np.array(results).T
    if not np.allclose(costs, costs[0], rtol=1e-4, atol=1e-4):
        raise SystemExit(f"{case}: the solvers disagree on the least cost:\n{costs.T}")
    ours, *theirs = seconds.sum(axis=1)
    fastest = seconds[1:].min(axis=0).sum()
    times = (f"{each:.2f} s" for each in (ours, *theirs))
    return (
        f"`{case}`",
        len(programs),
        max(len(each[0]) for each in programs),
        *times,
        f"{fastest / ours:.1f}x",
    )


if __name__ == "__main__":
    rows = []
    for case in sys.argv[1:] or sorted(path.stem for path in CASES.glob("*.toml")):
        if programs := programs_of(case):
            rows.append(row(case, programs))
            print(*rows[-1], sep=" | ", flush=True)
    if not sys.argv[1:]:
        header = (
            "Case",
            "Programs",
            "Variables",
            "Ours",
            *(f"Clarabel {way}" for way in CLARABEL),
            "Speed-up",
        )
        write_block("performance.md", "cone solvers", markdown_table(header, rows))

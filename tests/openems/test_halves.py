"""Half of a mirror-symmetric board gives what the whole model gives."""

from dataclasses import replace

import numpy as np
import pytest

from arrayproof import Design
from arrayproof.design.spec import Simulation
from arrayproof.formats.tables.elements import load_array
from arrayproof.geometry.build import build_board
from arrayproof.openems.launch import cost
from arrayproof.openems.launch.install import Solver, find_solver
from arrayproof.openems.launch.run import run_model
from arrayproof.openems.mesh.quality import RESOLUTIONS
from arrayproof.openems.model.build import build_model
from arrayproof.openems.model.domain import Domain, parts_of
from arrayproof.openems.simulate import DrivenRun


def model_of(positions_mm, weights):
    design = Design.from_arrays(positions_mm, weights, "2.4 GHz", "mm", element={"use": "thesis-patch"})
    array = load_array(design)
    return build_model(build_board(design, array), array.weights, 2.4e9, RESOLUTIONS["draft"])


@pytest.mark.parametrize(
    ("positions", "weights", "parities"),
    [
        ([0], [1], [1]),
        ([[0, -20], [0, 20]], [1, 1j], [1]),
        ([-20, 20], [1j, 1j], [1]),
        ([-40, 0, 40], [1, 0, -1], [-1]),
        ([100, 140], [1, 0.999], [1, -1]),
        ([-40, 0, 45], [1, 1, 1], [0]),
        ([[-20, 0], [20, 3]], [1, 1], [0]),
    ],
)
def test_only_the_halves_that_the_drive_excites_are_solved(positions, weights, parities):
    assert [part.parity for part in parts_of(model_of(positions, weights))] == parities


@pytest.mark.solver
@pytest.mark.parametrize(
    ("positions", "weights", "wall_in_cell"),
    [
        ([-40, 0, 40], [1, 0.5 + 0.6j, -0.3j], False),
        ([-22, 22], [1, 0.4j], False),
        ([80, 126], [0.3 - 0.5j, 1], True),
    ],
    ids=["a port in the plane", "the plane on a line", "the plane in a cell"],
)
def test_the_halves_add_up_to_the_whole(positions, weights, wall_in_cell):
    model = model_of(positions, weights)
    # Long enough that the two extrapolations of the ring-down, which see other signals, agree.
    model = replace(model, steps=2 * model.steps, other_frequencies=(2.45e9,))
    assert Domain.of(parts_of(model)[1]).wall_in_cell == wall_in_cell
    whole, halves = (
        run_model(replace(model, may_halve=may), "draft", find_solver("auto"), lambda _: None, cores=2)
        for may in (False, True)
    )
    theta, phi = np.radians(np.mgrid[0:181:10, 0:360:15])
    for frequency in (2.4e9, 2.45e9):
        one, other = (
            (run.array if frequency == 2.4e9 else run.array.at(frequency)).pattern.field(theta, phi)
            for run in (whole, halves)
        )
        assert np.abs(one - other).max() < 3e-5 * np.abs(one).max()
    near = np.abs(whole.array.band / 2.4e9 - 1) < 0.05
    assert halves.array.reflected[near] == pytest.approx(whole.array.reflected[near], abs=3e-5)
    assert halves.record.checks[2].value == pytest.approx(whole.record.checks[2].value, abs=0.01)


@pytest.mark.solver
@pytest.mark.parametrize(
    ("weights", "jobs", "threads"),
    [([1, 1], 1, [1]), ([1, 1], 2, [2]), ([1, 1j], 2, [1, 1]), ([1, 1j], 5, [2, 2])],
)
def test_jobs_bound_the_halves_and_their_threads(weights, jobs, threads, monkeypatch, tmp_path):
    model, asked, command = model_of([-22, 22], weights), [], Solver.command
    monkeypatch.setattr(cost, "_FEWEST_CELLS_A_THREAD", 1000)
    monkeypatch.setattr(Solver, "command", lambda *given: asked.append(given[2]) or command(*given))
    monkeypatch.setenv("ARRAYPROOF_CACHE", str(tmp_path))
    run = DrivenRun(model.board, model.weights, 2.4e9, Simulation(quality="draft")).complete(jobs=jobs)
    assert asked == threads
    assert run.solver_runs == 1

"""The board as copper and ports, whoever drew it."""

import pickle
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from arrayproof.core.errors import InputError
from arrayproof.design.spec import Simulation
from arrayproof.geometry.board import Board, Placement, Polygon, Port, Substrate
from arrayproof.geometry.elements.patch import Patch
from arrayproof.geometry.feeds.probes import probe_fed_board
from arrayproof.openems.launch.cache import run_keys
from arrayproof.openems.launch.run import _advice
from arrayproof.openems.mesh.quality import RESOLUTIONS
from arrayproof.openems.model.build import build_model
from arrayproof.openems.model.model_file import model_xml
from arrayproof.patterns.network.run_record import Check

FR4, PATCH = Substrate(4.3, 0.025, 1.6e-3), Patch(0.028, 0.030, -0.006, 0.0005)
RECTANGLE = Polygon(((0.085, -0.034), (0.115, -0.034), (0.115, -0.006), (0.085, -0.006)))
PORT = Port(1, RECTANGLE, (0.1, -0.026), 0.0005)
BY_HAND = Board(FR4, ((0.08, -0.039), (0.12, -0.001)), (RECTANGLE,), (PORT,))
TRIANGLE = Polygon(RECTANGLE.corners[:3])


def drawn(patch=PATCH, x=0.1, element=0, margin=0.005, conductivity=None):
    return probe_fed_board(FR4, [Placement(element, x, -0.02, patch)], margin, conductivity)


def model(board):
    return build_model(board, np.ones(len(board.ports), complex), 2.4e9, RESOLUTIONS["draft"])


def test_a_patch_draws_its_rectangle_and_its_feed_a_port():
    board = drawn(element=4)
    ((polygon,), (port,)) = board.copper, board.ports
    np.testing.assert_allclose(polygon.points, RECTANGLE.corners)
    np.testing.assert_allclose(board.outline, BY_HAND.bounds)
    assert (port.number, port.position, port.radius) == (5, pytest.approx((0.1, -0.026)), 0.0005)
    assert {pickle.loads(pickle.dumps(board)), drawn(element=4)} == {board}


def test_boards_are_the_same_to_within_rounding_and_numbering():
    assert drawn().same_as(drawn(x=0.1 + 5e-10, element=3))
    sizes = ("length", "width", "feed_offset", "probe_radius")
    others = [drawn(replace(PATCH, **{size: getattr(PATCH, size) * 1.0001})) for size in sizes]
    others += [drawn(x=0.1 + 1e-8), drawn(margin=0.00501), drawn(conductivity=5.8e7)]
    others.append(replace(drawn(), substrate=replace(FR4, loss_tangent=0.02)))
    others.append(probe_fed_board(FR4, [Placement(n, 0.1 * n, -0.02, PATCH) for n in (1, 2)], 0.005))
    assert not any(drawn().same_as(other) for other in others)


def test_the_solver_needs_only_copper_and_ports():
    assert model_xml(model(BY_HAND)) == model_xml(model(drawn()))


def test_a_run_keeps_its_cache_key():
    """A change of the model file or of the key's spelling costs users every cached run."""
    made = model(drawn())
    assert run_keys(made, Simulation(quality="draft"), [made.weights]) == ["0238e5739fb179be9b3449b8da98520f"]


@pytest.mark.parametrize(
    ("copper", "ports"),
    [
        ((RECTANGLE,), (replace(PORT, offset=(0.101, -0.026)),)),
        ((RECTANGLE,), (PORT, replace(PORT, number=2, offset=(0.1, -0.014)))),
        ((RECTANGLE, replace(RECTANGLE, origin=(0.04, 0))), (PORT,)),
    ],
)
def test_copper_that_is_no_fed_rectangle_gets_the_printed_mesh(copper, ports):
    mesh = model(replace(BY_HAND, copper=copper, ports=ports, bounds=((0.08, -0.04), (0.16, 0)))).mesh
    meshed = np.einsum("ij,i,j", mesh.plane.nodes, mesh.x.dual_cells, mesh.y.dual_cells)
    assert meshed == pytest.approx(sum(each.area.area for each in copper), rel=0.06)
    feeds = np.column_stack([mesh.x.lines[mesh.x.feeds], mesh.y.lines[mesh.y.feeds]])
    np.testing.assert_allclose(feeds, [port.position for port in ports], atol=1e-8)


def test_a_port_that_misses_its_copper_is_refused():
    with pytest.raises(InputError, match=r"port 1 at \(100, -36\) mm misses its copper"):
        model(replace(BY_HAND, ports=(replace(PORT, offset=(0.1, -0.036)),)))


@pytest.mark.parametrize(
    ("board", "accepted", "advice"),
    [
        (
            drawn(replace(PATCH, feed_offset=0.0)),
            0.01,
            "too little to check. The feed is at the patch's center",
        ),
        (BY_HAND, 0.01, "too little to check. Match them first."),
        (drawn(), 0.9, "--quality standard"),
    ],
)
def test_a_failed_run_takes_its_advice_from_what_drew_the_board(board, accepted, advice):
    readout = SimpleNamespace(array=SimpleNamespace(accepted_power=accepted, incident_power=1))
    assert advice in _advice(model(board), Check("Power balance", 9, 5, "%"), readout, "draft")

"""The mesh of any copper: against the drawing, and in openEMS against scikit-rf's line model."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
import skrf
from hypothesis import given, settings
from hypothesis import strategies as st
from microstrip_boards import bent_line, scattering, stepped_line

import arrayproof
from arrayproof import InputError
from arrayproof.core.progress import SILENT
from arrayproof.design.spec import Simulation
from arrayproof.geometry.board import Polygon, Substrate
from arrayproof.openems.launch.executors import run_here
from arrayproof.openems.mesh.printed.meshing import mesh_printed
from arrayproof.openems.mesh.quality import RESOLUTIONS
from arrayproof.openems.model.build import build_model
from arrayproof.openems.model.domain import parts_of
from arrayproof.openems.model.plane_boxes import edge_materials, metal_spans

FR4, FREQUENCY, DRAFT = Substrate(4.3, 0.02, 1.6e-3), 2.4e9, RESOLUTIONS["draft"]
LINE = stepped_line([(0.03, 3e-3)], FR4)


def slanted(angle_deg, length, width=3.1e-3, substrate=FR4):
    x, y = length * np.sin(np.radians(angle_deg)), length * np.cos(np.radians(angle_deg))
    return bent_line([(0, 0), (0, 0.007), (x, y + 0.007), (x, y + 0.014)], width, substrate, margin=6e-3)


def with_area(board, area):
    copper = tuple(map(Polygon.of, shapely.get_parts(area)))
    return replace(board, copper=copper)


@settings(max_examples=8)
@given(st.floats(0, 60), st.floats(0.6e-3, 4e-3))
def test_the_boxes_give_openems_just_the_plane(angle, width):
    """Read back at the points where openEMS samples them."""
    mesh = mesh_printed(slanted(angle, 0.012, width), FREQUENCY, DRAFT)
    plane, x, y = mesh.plane, mesh.x, mesh.y
    metal = [np.zeros_like(each) for each in plane.metal]
    for (left, right), (low, high) in metal_spans(mesh, 0):
        metal[0][left:right, low : high + 1] = metal[1][left : right + 1, low:high] = True
    assert all(map(np.array_equal, metal, plane.metal))

    def sampled(xs, ys, factor):
        values = np.ones((len(xs), len(ys)))
        for factors, boxes in edge_materials(mesh, 0).items():
            for low, high in boxes:
                values[np.ix_((xs > low[0]) & (xs < high[0]), (ys > low[1]) & (ys < high[1]))] = factors[
                    factor
                ]
        return values

    assert np.array_equal(sampled(x.midpoints, y.midpoints, 1), plane.permeability)
    assert np.array_equal(sampled(x.midpoints, y.lines[:-1] + y.cells / 4, 0), plane.permittivity[0][:, :-1])
    assert np.array_equal(sampled(x.lines[1:] - x.cells / 4, y.midpoints, 0), plane.permittivity[1][1:])


def test_edges_that_lie_microns_off_the_axes_mesh_as_straight_ones():
    true = stepped_line([(0.01, 3e-3), (0.01, 0.8e-3), (0.01, 3e-3)], FR4)
    shaken = true.copper[0].points + np.random.default_rng(1).uniform(-2e-6, 2e-6, (12, 2))
    one, other = (
        mesh_printed(each, FREQUENCY, DRAFT) for each in (true, with_area(true, shapely.Polygon(shaken)))
    )
    assert other.cell_count == pytest.approx(one.cell_count, rel=0.15)
    assert other.stable_step == pytest.approx(one.stable_step, rel=0.15)
    # Each stretch is the same all along, with no step where a side crosses a line.
    for low, high in ((0.002, 0.008), (0.012, 0.018)):
        rows = (other.y.lines > low) & (other.y.lines < high)
        assert not np.diff(other.plane.nodes[:, rows], axis=1).any()
        assert np.ptp(np.log(other.plane.permittivity[0][:, rows]), axis=1).max() < 0.05


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (
            lambda line: line.difference(shapely.box(-1, 0.015, 1, 0.01501)),
            r"loses the 0\.01 mm gap at \(.*, 15(\.0\d)?\)",
        ),
        (
            lambda line: line.union(shapely.box(0, 0.015, 0.007, 0.01501)),
            r"loses the 0\.01 mm line at \(.*, 15(\.0\d)?\)",
        ),
        (lambda line: line.union(shapely.Point(0.006, 0.01).buffer(1e-5, 1)), "loses the"),
    ],
)
def test_copper_that_the_mesh_would_change_is_refused_with_its_place(change, fault):
    with pytest.raises(InputError, match=fault):
        mesh_printed(with_area(LINE, change(LINE.copper[0].area)), FREQUENCY, DRAFT)


def test_a_hole_and_a_narrow_gap_are_kept():
    ring = (
        shapely.box(-6e-3, 0.01, 6e-3, 0.02)
        .union(LINE.copper[0].area)
        .difference(shapely.box(-4e-3, 0.014, 4e-3, 0.0143))
    )
    mesh = mesh_printed(with_area(LINE, ring), FREQUENCY, DRAFT)
    in_the_slot = (mesh.y.lines > 0.014) & (mesh.y.lines < 0.0143)
    assert in_the_slot.any()
    assert not mesh.plane.nodes[mesh.x.feeds[0], in_the_slot].any()


def model_of(width, substrate, frequency=FREQUENCY, conductivity=None):
    return skrf.media.MLine(
        skrf.Frequency.from_f([frequency], unit="hz"),
        z0_port=50,
        w=width,
        h=substrate.thickness,
        t=conductivity and 5e-5,
        ep_r=substrate.permittivity,
        tand=substrate.loss_tangent,
        rho=1 / (conductivity or 1),
        rough=0,
        diel="frequencyinvariant",
    )


@pytest.mark.solver
@pytest.mark.parametrize("angle", [0, 25, 45])
def test_a_line_at_any_angle_has_the_speed_and_the_loss_of_the_model(angle):
    short, long = (scattering(slanted(angle, length), FREQUENCY) for length in (0.01, 0.044))
    gamma = model_of(3.1e-3, FR4).gamma[0]
    missed = -np.log(long[1] / short[1] / np.exp(-gamma * 0.034)) / 0.034
    assert abs(missed.imag) < (0.02 if angle else 0.01) * gamma.imag
    assert abs(missed.real) < (0.2 if angle else 0.05) * gamma.real  # bends radiate
    # Each port's strip has about 3 ohm of reactance, and each bend reflects too.
    assert max(abs(short[0]), abs(long[0])) < (0.12 if angle else 0.07)


@pytest.mark.solver
@pytest.mark.parametrize("width", [0.45e-3, 1.3e-3, 7e-3])
def test_a_quarter_wave_has_the_impedance_of_the_model(width):
    medium = model_of(width, FR4)
    quarter = np.pi / 2 / medium.gamma[0].imag
    # Leads that differ by a quarter wave turn the ports' own reflections over, and so cancel them.
    boards = (
        stepped_line([(lead, 3.1e-3), (quarter, width), (lead, 3.1e-3)], FR4) for lead in (0.006, 0.0232)
    )
    # At its peak, the share that is reflected depends on the impedance alone.
    ratio = np.mean([abs(np.divide(*scattering(each, FREQUENCY))) for each in boards])
    assert np.hypot(ratio, 1) + ratio == pytest.approx(
        max(medium.z0[0].real / 50, 50 / medium.z0[0].real), rel=0.025
    )


@pytest.mark.solver
def test_the_metals_loss_is_that_of_a_line_and_not_of_parallel_plates():
    thin, frequency = Substrate(3.0, 0.0, 0.5e-3), 6e9
    short, long = (
        scattering(stepped_line([(length, 1.26e-3)], thin, 2e5, margin=3e-3), frequency)[1]
        for length in (0.008, 0.024)
    )
    expected = model_of(1.26e-3, thin, frequency, 2e5).alpha_conductor[0]
    assert -np.log(abs(long / short)) / 0.016 == pytest.approx(expected, rel=0.06)


@pytest.mark.solver
def test_the_half_of_a_symmetric_network_gives_what_the_whole_does():
    layout = {"kind": "linear", "count": 2, "spacing": "0.4 lambda"}
    board = arrayproof.synthesize(
        {"frequency": FREQUENCY, "layout": layout, "feed": {"kind": "corporate"}}
    ).board
    half = build_model(board, np.ones(1, complex), FREQUENCY, DRAFT)
    assert [part.parity for part in parts_of(half)] == [1]
    one, other = (
        run_here({key: model}, Simulation(quality="draft"), 1, SILENT)[key].array
        for key, model in (("half", half), ("whole", replace(half, may_halve=False)))
    )
    np.testing.assert_allclose(one.reflected, other.reflected, atol=2e-3)
    np.testing.assert_allclose(one.feed.excitations, other.feed.excitations, rtol=2e-3)
    assert one.radiated_power == pytest.approx(other.radiated_power, rel=2e-3)

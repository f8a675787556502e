import numpy as np
import pytest

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import wavenumber
from arrayproof.design.catalog import case_names, geometry_names
from arrayproof.design.load import changed, load_design
from arrayproof.formats.tables.elements import load_array
from arrayproof.geometry.build import build_board


@pytest.mark.parametrize("name", case_names())
def test_every_case_can_be_built(name):
    design = load_design(name)
    array = load_array(design)
    assert design.title
    # These papers let their elements overlap. Two of the tables do so only where they merge coincident ones.
    merged = name.endswith(("half-free", "quarter-free"))
    if name.startswith(("qassim-printed", "bhargav-printed")) and not merged:
        with pytest.raises(InputError, match="overlap"):
            build_board(design, array)
    else:
        assert len(build_board(design, array).placements) == len(array)


@pytest.mark.parametrize("name", geometry_names())
def test_every_geometry_fits_a_half_wave_grid(name):
    design = changed(load_design("chebyshev-5x5"), element={"use": name})
    board = build_board(design, load_array(design))
    assert board.sizes.max() < 0.4 * 2 * np.pi / wavenumber(design.frequency)


def test_a_geometry_replaces_the_board_of_a_changed_design():
    design = changed(load_design("demo"), element={"use": "rt-duroid-5880"}, board={"margin": "9 mm"})
    assert (design.board.permittivity, design.board.margin, design.element.length) == (2.2, 0.009, None)


@pytest.mark.parametrize("weights", ["amplitude", "phase", "complex"])
@pytest.mark.parametrize("part", ["full", "rings"])
def test_thesis_nulls_lie_where_the_cases_ask_for_them(weights, part):
    design = load_design(f"thesis-{weights}-{part}")
    array = load_array(design)
    assert array.positions == pytest.approx(load_array(load_design("thesis-uniform")).positions, abs=1e-7)
    for null in design.goal.nulls:
        for phi in np.radians(design.goal.cuts if null.phi is None else [null.phi]):
            along = array.positions @ [np.cos(phi), np.sin(phi)] * wavenumber(design.frequency)
            level = array.weights @ np.exp(1j * along * np.sin(np.radians(null.theta))) / array.weights.sum()
            assert 20 * np.log10(abs(level)) < -30

import numpy as np
import pytest
from position_checks import WAVELENGTH, design_of, gaps, grid, level_db, line, run, sidelobe_db
from scipy.signal.windows import hamming
from scipy.spatial.distance import pdist

from arrayproof.core.errors import InputError
from arrayproof.design.load import load_design
from arrayproof.formats.tables.elements import load_array
from arrayproof.geometry.build import build_board
from arrayproof.synthesis.positions.descent import CostTerms, PositionDescent
from arrayproof.synthesis.positions.spacing import Spacing
from arrayproof.workflows.steps.beam import synthesis_model
from arrayproof.workflows.synthesize import synthesize

FACTOR = 'model = "array-factor"\n'


@pytest.mark.parametrize(
    ("case", "recomputed_db"),
    [
        ("qassim-printed-all-free", -18.61),
        ("qassim-printed-half-free", -15.47),
        ("qassim-printed-quarter-free", -15.13),
        ("qassim-printed-all-bounded", -16.85),
        ("qassim-printed-half-bounded", -15.89),
        ("bhargav-printed-set-1", -26.73),
        ("bhargav-printed-set-10", -24.47),
        ("bhargav-printed-merged", -24.88),
        ("bhargav-printed-32", -20.44),
    ],
)
def test_printed_positions(case, recomputed_db):
    assert sidelobe_db(load_array(load_design(case))) == pytest.approx(recomputed_db, abs=0.05)


def test_twenty_elements_beat_the_published_gaps():
    _, found = run(load_design("bhargav-20"))
    assert sidelobe_db(found.array, 14.5) <= -24.3
    assert gaps(found.array).min() >= 0.35 - 1e-9
    assert gaps(found.array).sum() <= 9.057 + 1e-9
    assert found.array.weights == pytest.approx(1)


def test_a_scan_range_keeps_grating_lobes_out(tmp_path):
    goal = "goal = { main_lobe_deg = 18, scan_deg = [-40, 40] }"
    given, found = run(design_of(tmp_path, line(13, 0.55), FACTOR + "keep_ends = true", goal))
    assert sidelobe_db(found.array, 18, 1 + np.sin(np.radians(40))) < -14
    assert found.array.positions[[0, -1]] == pytest.approx(given.positions[[0, -1]])


def test_taper_steering_and_nulls_carry_over(tmp_path):
    rest = (
        'excitation = { steer = { theta = 20 }, taper = "hamming" }\n'
        "goal = { nulls = [{ theta = -30, width = 4, depth_db = -55 }] }"
    )
    given, found = run(design_of(tmp_path, line(11), FACTOR + 'outer = 4\nmax_shift = "0.2 lambda"', rest))
    band = np.sin(np.radians(np.linspace(-32, -28, 200)))
    assert level_db(found.array, band).max() <= -55 < level_db(given, band).max()
    assert level_db(found.array, np.sin(np.radians(20))) == pytest.approx(0, abs=1e-9)
    assert np.abs(found.array.weights) == pytest.approx(hamming(11), abs=1e-9)
    shifts = np.abs(found.array.positions - given.positions)[:, 0] / WAVELENGTH
    assert shifts.max() <= 0.2 + 1e-9
    assert not shifts[4:7].any()


@pytest.mark.parametrize("keys", ["symmetric = true", "symmetric = true\nseparable = true"])
def test_a_plane_over_the_visible_region_can_be_built(tmp_path, keys):
    design = design_of(
        tmp_path, grid(5, 5), FACTOR + keys, 'goal = { main_lobe_deg = 50, region = "visible" }'
    )
    given, found = run(design)
    radius, turn = np.meshgrid(np.linspace(np.sin(np.radians(25)), 1, 80), np.linspace(0, np.pi, 240))
    before, after = (
        level_db(each, radius * np.cos(turn), radius * np.sin(turn)).max() for each in (given, found.array)
    )
    build_board(design, found.array)
    if "separable" in keys:
        assert len(np.unique(found.array.positions[:, 0].round(9))) == 5
        # Layouts with like axes have two unknowns, few enough to try them all.
        inner, outer = np.meshgrid(np.arange(0.25, 0.7, 0.02), np.arange(0.95, 1.251, 0.02))
        r, phi = 2 * np.pi * radius[:61:6, :, None, None], turn[:61:6, :, None, None]
        x, y = (1 + 2 * np.cos(k * inner) + 2 * np.cos(k * outer) for k in (r * np.cos(phi), r * np.sin(phi)))
        assert after <= 20 * np.log10(np.abs(x * y).max(axis=(0, 1)).min() / 25) + 0.05
    else:
        assert after < before - 2


@pytest.mark.parametrize(
    "aim", [CostTerms((-20, -40), bands=0.3), CostTerms((), sidelobe=0, power=1, length=2)]
)
def test_derivatives_match_differences(tmp_path, aim):
    rest = "excitation.steer.theta = 15\n"
    rest += "goal = { main_lobe_deg = 50, nulls = [{ theta = -50, depth_db = -40 }] }"
    design = design_of(tmp_path, grid(4, 3), "", rest)
    array = load_array(design)
    spacing = Spacing(design, array)
    descent = PositionDescent(design, synthesis_model(design, array), spacing, 6, None)
    x = np.random.default_rng(0).normal(0, 0.05, spacing.count)
    differences = [
        (descent.cost(x + step, aim, 3)[0] - descent.cost(x - step, aim, 3)[0]) / 1e-3
        for step in 5e-4 * np.eye(len(x))
    ]
    assert descent.cost(x, aim, 3)[1] == pytest.approx(differences, rel=0.01, abs=0.02)


def test_elements_that_meet_can_be_read_back(tmp_path):
    keys = FACTOR + 'min_spacing = "0 mm"\nmax_length = "1.9 lambda"'
    result = synthesize(design_of(tmp_path, line(6), keys, "goal.main_lobe_deg = 80"), tmp_path / "out")
    assert 0 < pdist(result.array.positions).min() < 0.1 * WAVELENGTH
    assert any("overlap" in warning for warning in result.warnings)
    again = synthesize(tmp_path / "out" / "elements.csv", frequency="2.4 GHz")
    assert again.array.positions == pytest.approx(result.array.positions, abs=1e-11)


def test_a_seed_repeats_and_a_miss_is_explained(tmp_path):
    design = design_of(tmp_path, line(4), "", "goal = { sidelobe_db = -40, main_lobe_deg = 40 }")
    first, second = run(design)[1], run(design)[1]
    assert np.array_equal(first.array.positions, second.array.positions)
    assert not first.met
    assert "-40 dB was not reached" in first.notes[0]


def test_the_time_limit_leaves_a_feasible_layout():
    _, found = run(load_design("bhargav-20"), time_limit_s=1e-3)
    assert gaps(found.array).min() >= 0.35 - 1e-9
    assert "time limit" in found.notes[-1]


def test_population_keys_are_refused():
    with pytest.raises(InputError, match="generations"):
        run(load_design("spaced-line"), generations=5)


def test_compact_array_merges_pairs_and_can_be_built():
    design = load_design("bhargav-compact")
    _, found = run(design)
    weights = np.abs(found.array.weights) * 2
    assert set(weights.round(9)) == {1, 2}
    assert weights.sum() == pytest.approx(20)
    assert sidelobe_db(found.array, 25) <= -24.88
    assert gaps(found.array).sum() < 6
    build_board(design, found.array)


def test_merging_keeps_symmetry_and_ends(tmp_path):
    keys = 'objective = "compact"\nmerge_within = "0.3 lambda"\nsymmetric = true\nkeep_ends = true'
    given, found = run(design_of(tmp_path, line(9, 0.35), keys, "goal.main_lobe_deg = 50"))
    assert len(found.array) < 9
    assert found.array.positions == pytest.approx(-found.array.positions[::-1], abs=1e-9)
    assert found.array.positions[0] == pytest.approx(given.positions[0])

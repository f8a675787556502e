import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from position_checks import WAVELENGTH, design_of, grid, line
from scipy.spatial.distance import cdist, pdist

from arrayproof.core.errors import InputError
from arrayproof.formats.tables.elements import load_array
from arrayproof.geometry.build import build_board
from arrayproof.synthesis.positions.spacing import Spacing

RINGS = 'kind = "ring", count = [1, 6, 12], radius = ["0 mm", "0.55 lambda", "1.1 lambda"]'
CROSS = 'kind = "cross", count = 7, spacing = "0.5 lambda"'


@settings(max_examples=80, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    layout=st.sampled_from([line(8), line(11), grid(1, 7), grid(4, 5), grid(5, 5), RINGS, CROSS]),
    symmetric=st.booleans(),
    separable=st.booleans(),
    keep_ends=st.booleans(),
    gap=st.sampled_from([None, 0, 0.4, 0.5]),
    shift=st.sampled_from([None, 0.1, 0.6]),
    outer=st.sampled_from([None, 2]),
)
def test_repair_keeps_every_limit(tmp_path, layout, symmetric, separable, keep_ends, gap, shift, outer):
    keys = [
        f"symmetric = {str(symmetric).lower()}",
        f"keep_ends = {str(keep_ends).lower()}",
        "separable = true" * (separable and "grid" in layout),
        f'min_spacing = "{gap} lambda"' * (gap is not None),
        f'max_shift = "{shift} lambda"' * (shift is not None),
        f"outer = {outer}" * (outer is not None),
        'max_length = "5.2 lambda"',
    ]
    design = design_of(tmp_path, layout, "\n".join(keys))
    array = load_array(design)
    spacing, start = Spacing(design, array), array.positions / WAVELENGTH
    repaired = spacing.repair(np.random.default_rng(1).normal(0, 0.5, (3, spacing.count)))
    assert spacing.repair(repaired) == pytest.approx(repaired, abs=1e-9)
    for x in repaired:
        points = spacing.positions(x) / WAVELENGTH
        assert pdist(points).min() >= max(gap or 0, 9e-5) - 1e-9
        assert np.linalg.norm(points - start, axis=1).max() <= (shift or np.inf) + 1e-9
        assert np.ptp(points, axis=0).max() <= 5.2 + 1e-9
        if gap is None:
            build_board(design, spacing.array(x))
        if keep_ends:
            assert np.ptp(points, axis=0) == pytest.approx(np.ptp(start, axis=0), abs=1e-9)
        if outer:
            center = np.argmin(np.linalg.norm(start, axis=1))
            assert len(start) == 20 or points[center] == pytest.approx(start[center])
        for flip in ([-1, 1], [1, -1]) if symmetric else ():
            assert cdist(points, points * flip).min(axis=1).max() < 1e-9


@pytest.mark.parametrize(
    ("layout", "keys", "named"),
    [
        (line(10), 'max_length = "2 lambda"', "min_spacing.*the patch and its clearance.*max_length"),
        (line(10), 'min_spacing = "0.6 lambda"\nkeep_ends = true', "min_spacing.*keep_ends"),
        (line(10), 'min_spacing = "0.6 lambda"\nmax_shift = "0.1 lambda"', "min_spacing.*max_shift"),
        (line(10), 'min_spacing = "0.6 lambda"\nouter = 2', "min_spacing.*outer"),
        (line(10), 'max_length = "4 lambda"\nkeep_ends = true', "max_length.*keep_ends"),
        (line(10), 'max_length = "4 lambda"\nmax_shift = "0.1 lambda"', "max_length.*max_shift"),
        (line(10), "keep_ends = true\nouter = 1", "keep_ends.*outer.*no element can move"),
        (line(1), "", "two elements"),
        (grid(4, 4), 'min_spacing = "0.7 lambda"\nkeep_ends = true', "min_spacing.*keep_ends"),
        (line(10), 'merge_within = "0.1 lambda"', "merge_within.*compact"),
        (line(10), 'objective = "compact"\nmethod = "ga"', "compact.*auto"),
        (line(10), 'objective = "pareto"\nmethod = "pso"', "pso.*nsga-ii"),
    ],
)
def test_contradictions_are_refused_by_name(tmp_path, layout, keys, named):
    with pytest.raises(InputError, match=named):
        design = design_of(tmp_path, layout, keys)
        Spacing(design, load_array(design))


@pytest.mark.parametrize("layout", [line(9), grid(4, 4), RINGS])
def test_a_layout_that_is_too_tight_is_spread(tmp_path, layout):
    design = design_of(tmp_path, layout, 'min_spacing = "0.7 lambda"')
    spacing = Spacing(design, load_array(design))
    assert pdist(spacing.positions(spacing.anchor)).min() >= 0.7 * WAVELENGTH - 1e-9

"""Large patterns are worked in blocks and from a table, and give what the plain sums give."""

import numpy as np
import pytest
from scipy.special import j0

from arrayproof.core.numeric import LIGHT_SPEED
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.goal_spec import Goal
from arrayproof.design.tolerance_spec import Tolerance
from arrayproof.patterns import sky
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.goals import tolerance
from arrayproof.patterns.metrics import quadrature, search
from arrayproof.patterns.metrics.measure import measure
from arrayproof.patterns.models.ideal import ArrayFactor

RANDOM = np.random.default_rng(1)


def grid(columns, rows):
    """In wavelengths, which are meters at a frequency of LIGHT_SPEED."""
    return 0.5 * np.indices((columns, rows)).reshape(2, -1).T


@pytest.mark.parametrize(
    "positions",
    [grid(70, 60), grid(500, 1) + 3, grid(1, 500), grid(300, 2), RANDOM.uniform(-5, 20, (300, 2))],
    ids=["grid", "along x", "along y", "strip", "irregular"],
)
def test_the_table_gives_the_plain_sum(positions):
    random = np.random.default_rng(2)
    weights = random.normal(size=(len(positions), 2)) @ [1, 1j]
    theta, phi = random.uniform(-np.pi, np.pi, (2, 4000))
    theta[:4], phi[:4] = np.pi / 2, np.arange(4) * np.pi / 2
    pattern = ArrayFactor(positions, LIGHT_SPEED).pattern(weights)
    field = pattern.field(theta, phi)[:200, 0]
    assert pattern._gridded.is_filled
    plain = np.exp(2j * np.pi * sky.to_uv(theta[:200], phi[:200]) @ positions.T) @ weights
    assert np.abs(field - plain).max() < 1e-11 * np.abs(weights).sum()


@pytest.mark.parametrize("positions", [grid(9, 5), grid(3, 12), grid(10, 1)])
def test_small_blocks_change_no_figure(positions, monkeypatch):
    weights = np.exp(0.3j * np.random.default_rng(3).normal(size=len(positions)))
    pattern = ArrayFactor(positions, LIGHT_SPEED).pattern(weights)
    aperture = Aperture.of(pattern, positions, LIGHT_SPEED)

    def figures():
        metrics = measure(pattern, positions, LIGHT_SPEED, Goal(region="visible"), Steer())
        lobes = len(search.disk_maxima(pattern, aperture))
        return lobes, metrics.directivity_dbi, metrics.sidelobe_db, metrics.average_sidelobe_db

    whole = figures()
    for module, name in (
        (search, "_STRIP_POINTS"),
        (quadrature, "_STRIP_POINTS"),
        (sky, "_BLOCK_DIRECTIONS"),
    ):
        monkeypatch.setattr(module, name, 150)
    monkeypatch.setattr(search, "_MANY_LOBES", 5)
    monkeypatch.setattr(search, "_HIGHEST_LOBES", 5)
    assert figures() == pytest.approx(whole, abs=1e-7)


def test_the_integral_for_a_line_of_2000_wavelengths_is_bessels():
    radius = 2000 * np.pi
    angles, weights = quadrature.gauss(0, np.pi, radius)
    assert weights @ np.cos(2 * radius * np.cos(angles)) == pytest.approx(np.pi * j0(2 * radius), abs=1e-6)


def test_trials_in_batches_are_all_counted_and_independent(made_up_array, monkeypatch):
    monkeypatch.setattr(tolerance, "_BATCH_WEIGHTS", 8 * 300)
    given = Tolerance(amplitude_db=0, phase_deg=0, failure_rate=0.05, trials=2000)
    batches = list(tolerance._batches(given, 8))
    assert sum(batch.trials for batch in batches) == 2000
    assert len({batch.seed for batch in batches}) == 7
    array = made_up_array(grid(8, 1) * LIGHT_SPEED / 2.4e9)
    goal = Goal(nulls=[{"theta": 30, "depth_db": -50}])
    found = tolerance.yields(array, np.ones(8, complex), goal, Steer(), given)
    assert found["failures"].probability == pytest.approx(0.95**8, abs=0.04)
